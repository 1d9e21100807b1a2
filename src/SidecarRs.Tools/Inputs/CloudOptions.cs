using SidecarRs.Geo.Images;

namespace SidecarRs.Tools.Inputs;

/// <summary>What the analyst can say of a series' clouds.</summary>
internal sealed record CloudOptions
{
    [Parameter(
        "Cloud masks",
        "By default each scene's own SCL, QA_PIXEL or Fmask. Otherwise one raster per date, or one with a band per date. They are matched by date where both have dates, otherwise by order.",
        Kind = Kind.Raster
    )]
    public Source[] CloudMasks { get; init; } = [];

    [Parameter(
        "Cloud values",
        "The mask values that mean cloud or shadow, such as 2 and 4. By default those of a known quality band, or else all but 0."
    )]
    public int[] CloudValues { get; init; } = [];

    [Parameter(
        "Cloud bits",
        "For a mask of flags: the bits that mean cloud or shadow, counted from 0, such as 3 and 4.",
        Advanced = true,
        Minimum = 0,
        Maximum = 23
    )]
    public int[] CloudBits { get; init; } = [];

    public CloudMasking For(Source[] inputs) =>
        new()
        {
            Inputs = inputs,
            Masks = CloudMasks,
            Values = CloudValues,
            Bits = CloudBits,
        };
}
