using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Bands;

/// <summary>
/// How dark and bright the values of some bands are, and what that suggests of their units. The rules are our own.
/// </summary>
/// <param name="Darkest">The quantile 0.001. Like the others it is NaN if there are no values.</param>
/// <param name="Dark">The quantile 0.01.</param>
/// <param name="Bright">The quantile 0.99.</param>
public sealed record ValueLevels(double Darkest, double Dark, double Bright)
{
    /// <summary>Clouds and snow on sunny slopes can exceed 1.</summary>
    public const double HighestReflectance = 2;

    /// <summary>Most products store reflectance divided by this.</summary>
    public const double UsualScale = 0.0001;

    /// <summary>Sentinel-2 has added this reflectance to every value since 2022.</summary>
    public const double SentinelOffset = 0.1;

    // Landsat's offset of 0.2 may still be in values that were only multiplied by its scale.
    private const double HighestWithAnOffset = HighestReflectance + 0.2;
    private const double HighestStoredReflectance = 16_000;

    // Raw numbers must not pass for stored reflectance: those of older sensors end at 255, and Landsat 8's start near
    // 5,000.
    private const double HighestByte = 255;
    private const double LowestRawLandsat = 4000;

    // Black is 7,273 at Landsat's Level 2. An overcorrected atmosphere goes below that, but not far.
    private const double LowestLandsatLevel2 = 5000;

    // The darkest reflectance lies between these if Sentinel-2's offset is still in it.
    private const double LowestWithOffset = 0.095;
    private const double HighestWithOffset = 0.135;

    public bool AreReflectance => double.IsNaN(Bright) || Bright <= HighestWithAnOffset;

    /// <summary>They could be reflectance × 10,000, though perhaps of nothing but cloud.</summary>
    public bool FitStoredReflectance => Bright is > HighestByte and < HighestStoredReflectance;

    public bool AreStoredReflectance => FitStoredReflectance && Dark < LowestRawLandsat;

    public bool AreBrighterThanStoredReflectance => Bright >= HighestStoredReflectance;

    /// <summary>They reach at least half as far below zero as above.</summary>
    public bool AreCentredOnZero => Bright > 0 && Dark < -Bright / 2;

    public bool AreRawLandsat => Darkest >= LowestRawLandsat;

    public bool FitLandsatLevel2 => Dark >= LowestLandsatLevel2;

    /// <summary>Taking Sentinel-2's offset away would leave a reflectance under -0.03, which hardly occurs.</summary>
    public bool AreTooLowForSentinelOffset => (AreReflectance ? Dark : Dark * UsualScale) < SentinelOffset - 0.03;

    public bool HoldSentinelOffset =>
        (AreReflectance ? Darkest : Darkest * UsualScale) is > LowestWithOffset and < HighestWithOffset;

    /// <summary>Tells whether an offset is Sentinel-2's, in reflectance or in stored numbers.</summary>
    public static bool IsSentinelOffset(double? offset) => offset is -SentinelOffset or -1000;

    /// <summary>Measures the levels of all the planes together.</summary>
    public static ValueLevels Of(IEnumerable<float[]> planes)
    {
        var values = new Quantiles(planes.SelectMany(plane => plane));
        return new ValueLevels(values[0.001], values[0.01], values[0.99]);
    }

    /// <summary>An offset that was given without a scale: -0.1 means -1,000 where the values are reflectance × 10,000.</summary>
    public double InTheirUnits(double offset) =>
        Math.Abs(offset) < 1 && FitStoredReflectance ? Math.Round(offset / UsualScale, 6) : offset;

    public ValueLevels Times(double factor) => new(Darkest * factor, Dark * factor, Bright * factor);
}
