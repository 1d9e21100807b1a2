using SidecarRs.Geo.Composites;
using SidecarRs.Geo.Images;
using SidecarRs.Methods.Series;
using SidecarRs.Tools.Inputs;

namespace SidecarRs.Tools.Preparation;

/// <summary>Many cloudy scenes, and the grid on which they are read.</summary>
internal sealed record SceneSelection
{
    [Parameter(
        "Scenes",
        "Images, products or archives, a folder of them, or the items that 'find-images' wrote.",
        Kind = Kind.Raster,
        Expected = true
    )]
    public Source[] Input { get; init; } = [];

    [Parameter("First day", "As in 2024-04-01. By default that of the first scene.")]
    public string? Start { get; init; }

    [Parameter("Last day", "It is included. By default that of the last scene.")]
    public string? End { get; init; }

    [Parameter(
        "Bands",
        "Names such as B4 or red. By default all that every scene has; fewer are quicker.",
        Advanced = true
    )]
    public string[] Bands { get; init; } = [];

    [Include(Advanced = true)]
    public CloudOptions Clouds { get; init; } = new();

    [Parameter(
        "Margin around clouds",
        "In metres, rounded to whole pixels. 0 hides only what the mask flags.",
        Advanced = true,
        Minimum = 0,
        Maximum = 1000
    )]
    public double CloudMargin { get; init; } = CloudMasking.UsualMargin;

    [Include]
    public GridOptions Grid { get; init; } = new();

    [Include]
    public PartOptions Part { get; init; } = new();

    [Parameter(Common.DatesLabel, Common.DatesHelp, Advanced = true)]
    public string[] Dates { get; init; } = [];

    [Include]
    public ReadingOptions Reading { get; init; } = new();

    public CompositeRequest RequestFor(string period, CompositeMethod method, bool mayBeLarge)
    {
        var (start, end) = DateRange.Parse(Start, End);
        var clouds = Clouds.For(Input) with { Margin = CloudMargin };
        return new CompositeRequest(
            period,
            method,
            clouds,
            Grid.Covering with
            {
                MayBeLarge = Part.IsGiven || mayBeLarge,
            }
        )
        {
            Start = start,
            End = end,
            Bands = Bands,
            Part = Part.IsGiven ? Part.Of : null,
        };
    }

    public ImageSeries Open(CompositeRequest request, Job job)
    {
        var reading = Reading.ForClearSky().For(Dates, numberedBands: []) with
        {
            ChoosesItsOwnGrid = true,

            // The atmosphere is found from all bands.
            WantedBands = request.FindAtmosphere is null ? Bands : [],
            WantedDays = Dates.Length + Clouds.CloudMasks.Length == 0 ? (request.Start, request.End) : default,
        };
        return ImageSeries.Open(Input, reading, job);
    }
}
