using SidecarRs.Geo.Gdal;
using SidecarRs.Methods.Bands;

namespace SidecarRs.Geo.Rasters;

/// <summary>
/// Tells transparency from data that is only tagged as alpha. GDAL gives that tag to the fourth band of any new 8-bit
/// GeoTIFF, near infrared included, and other programs to 16-bit bands too.
/// </summary>
internal static class AlphaBands
{
    // A band is checked on a reduced picture with a side of so many pixels.
    private const int SampleSide = 64;

    /// <summary>The number of the band that says which pixels are transparent, if any.</summary>
    public static int? Find(RasterFile file, ReadingRules rules)
    {
        var alpha = file.Bands.LastOrDefault(band => band.IsAlpha);
        if (alpha is null || file.Bands.Count == 1)
        {
            return null;
        }

        int width = Math.Min(SampleSide, file.Grid.Width);
        int height = Math.Min(SampleSide, file.Grid.Height);
        float[] sample = file.ReadThinned<float>(alpha.Number, file.Grid.Bounds, width, height);

        // Opaque is the highest value of the band's type, or 1.
        bool IsOpaque(float value) =>
            rules.HasFlag(ReadingRules.AlphaOfAnyType)
                ? value is 1 or byte.MaxValue or short.MaxValue or ushort.MaxValue
                : value >= byte.MaxValue;

        int opaque = sample.Count(IsOpaque);
        int translucent = sample.Count(value => value > 0 && !IsOpaque(value));
        return translucent > opaque ? null : alpha.Number;
    }
}
