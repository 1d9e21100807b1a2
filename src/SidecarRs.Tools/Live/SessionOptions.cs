using SidecarRs.Tools.Inputs;

namespace SidecarRs.Tools.Live;

internal sealed record SessionOptions : ToolOptions
{
    [Include(
        Requiring = [nameof(ImageOptions.Input)],
        Without = [nameof(ImageOptions.Features), nameof(ImageOptions.Extent)]
    )]
    public ImageOptions Image { get; init; } = new();

    [Parameter("Spectral library", "Spectra to compare pixels with, and to seek.", Kind = Kind.File)]
    public Source? Library { get; init; }

    [Parameter(
        "Most samples",
        "From more labelled pixels than this, the preview learns from a random part.",
        Minimum = 100,
        Maximum = 100_000
    )]
    public int MaxSamples { get; init; } = 10_000;
}
