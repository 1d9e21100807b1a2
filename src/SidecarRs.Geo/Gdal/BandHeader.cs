using SidecarRs.Methods.Bands;

namespace SidecarRs.Geo.Gdal;

/// <summary>What a file says of one band, and how its stored numbers are to be read.</summary>
/// <param name="Number">This is counted from 1.</param>
/// <param name="HasMask">Whether a mask other than nodata and alpha says which pixels are valid.</param>
internal sealed record BandHeader(
    int Number,
    string Description,
    IReadOnlyDictionary<string, string> Metadata,
    double? NoData,
    Scaling Scaling,
    bool IsAlpha,
    bool HasMask
)
{
    /// <summary>The colour in which it is to be shown.</summary>
    public BandRole? Colour { get; init; }

    /// <summary>The unit of its values, as the file spells it. It is empty if the file states none.</summary>
    public string Unit { get; init; } = "";

    public bool HasPalette { get; init; }

    public bool IsSignedByte { get; init; }

    public bool HoldsWholeNumbers { get; init; }

    /// <summary>A stored number that means missing, though the file does not say so.</summary>
    public double? Fill { get; init; }

    /// <summary>Another such number, as that of a saturated detector.</summary>
    public double? SecondFill { get; init; }
}
