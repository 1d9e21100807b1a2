using SidecarRs.Geo.ValueRasters;
using SidecarRs.Methods.Detection;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Inputs;

namespace SidecarRs.Tools.Detection;

internal sealed class Unmix()
    : Tool<Unmix.Options, Unmix.Result>(
        "unmix",
        "Spectral unmixing",
        ToolGroups.Detection,
        """
        Estimates which share of each pixel each material covers, by fully constrained least squares.

        The shares are not negative and sum to 1. Where the residual is high, the pixel holds a material that is not among the endmembers.
        """
    )
{
    protected override string[] Keywords =>
        ["abundance", "fractions", "endmembers", "sub-pixel", "spectral mixture analysis"];

    protected override Result Run(Options options, Job job, Report report)
    {
        var plan = job.Plan();
        var reading = plan.Add(options.Endmembers is null ? 20 : 1);
        var unmixing = plan.Add(19, "Unmixing");

        var (features, endmembers, _) = LoadEndmembers(options, reading.Begin());
        var unmixer = new Unmixer(endmembers);
        string[] names = [.. endmembers.Select(endmember => endmember.Name)];

        OutputBand[] bands = [.. names, "residual"];
        var tiling = features.TilingFor(bands.Length);
        using var writer = new ValueRasterWriter(options.Output, tiling, bands) { Stretch = _ => (0, 1) };
        features.ForEachTile(
            tiling,
            unmixing.Begin(),
            (values, _) => unmixer.Unmix(values, job.Cancellation),
            writer.Write
        );
        writer.Complete();
        return new Result(names, features.Features.Names);
    }

    private static LoadedTargets LoadEndmembers(Options options, Job job) =>
        (options.Endmembers, options.FindEndmembers) switch
        {
            ({ } given, null) => options.Spectra.Load(given, options.Images.Bind(job), eachAlone: true, job),
            (null, int count) => FoundSpectra.Find(options.Images.Bind(job), count, known: [], "find-endmembers", job),
            _ => throw new InputException(
                "endmembers",
                "they are either given or found in the image; give them, or else their number in 'find-endmembers'."
            ),
        };

    internal sealed record Options : ToolOptions
    {
        [Include(Requiring = [nameof(ImageOptions.Input)], Without = [nameof(ImageOptions.Features)])]
        public ImageOptions Images { get; init; } = new();

        [Parameter(
            "Endmembers",
            TargetOptions.Help + " Without a name field, each point or polygon is one.",
            Kind = Kind.VectorOrFile,
            Extensions = ["csv", "xlsx", "sli", "asd", "sig", "sed"],
            Expected = true
        )]
        public Source? Endmembers { get; init; }

        [Parameter(
            "Or the number to find in the image",
            "The purest pixels are then the endmembers.",
            Minimum = 2,
            Maximum = FoundSpectra.Most
        )]
        public int? FindEndmembers { get; init; }

        [Include]
        public TargetOptions Spectra { get; init; } = new();

        [Parameter(
            "Abundances",
            "A band per endmember, and last the root mean square of the residual.",
            Kind = Kind.RasterOutput
        )]
        public required Destination Output { get; init; }
    }

    internal sealed record Result(string[] Endmembers, string[] Features);
}
