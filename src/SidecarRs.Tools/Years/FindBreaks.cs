using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Series;
using SidecarRs.Geo.ValueRasters;
using SidecarRs.Methods.Curves;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Preparation;

namespace SidecarRs.Tools.Years;

internal sealed class FindBreaks()
    : Tool<FindBreaks.Options, FindBreaks.Result>(
        "find-breaks",
        "Find the dates of change",
        ToolGroups.Years,
        """
        Finds when, how much and how often each pixel changed, from all clear observations of a long series.

        A trend and the seasons are fitted to all bands. Several observations in a row that lie far from this fit make a break. It finds sudden and lasting changes, such as a clearing or a fire. For a slow change, use "Trend over the years".
        """
    )
{
    private static readonly string Needed = $"{BreakFinder.FewestObservations} dates over a year and a half";

    protected override string[] Keywords =>
        ["CCDC", "COLD", "BFAST", "deforestation", "disturbance", "change detection", "time series"];

    protected override Result Run(Options options, Job job, Report report)
    {
        var plan = job.Plan();
        var opening = plan.Add(1, "Opening the scenes");
        var finding = plan.Add(19, "Finding breaks");

        var run = CurveRun.OfBands(options.Scenes, opening.Begin());
        if (!BreakFinder.IsLongEnough(run.Days.Length, run.Days[^1] - run.Days[0]))
        {
            throw run.TooShort(Needed);
        }

        NameTheLastDate(run.Days, job);
        job.Describe(
            $"Breaks were sought in {run.Observations}. A trend and three harmonics were fitted to each pixel, and a shift from that fit that lasted for "
                + $"{BreakFinder.ConfirmingObservations} observations and {BreakFinder.ConfirmingDays} days was taken as a break, after {Reference.Breaks}."
        );
        var tally = new BreakTally(run);
        int resultCount = BreakSummary.FirstChange + run.Scanner.Names.Length;
        var tiling = run.Scanner.TilingFor(resultCount);
        OutputBand[] bands = ["date of the largest break", "its size", "date of the last break", "number of breaks"];
        using var summary = new ValueRasterWriter(options.Output, tiling, bands)
        {
            WriteStyle = raster => QgisStyle.WriteYears(raster, tally.FirstYear, tally.LastYear),
        };
        using var change = options.Change is null
            ? null
            : new ValueRasterWriter(
                options.Change,
                tiling with
                {
                    IsPart = true,
                },
                [.. run.Scanner.Names.Select(name => new OutputBand($"change of {name}"))]
            );

        void Write(Window tile, float[][] results)
        {
            summary.Write(tile, results[..BreakSummary.FirstChange]);
            change?.Write(tile, results[BreakSummary.FirstChange..]);
            tally.Add(tile, results);
        }

        var series = run.Run(
            () => new BreakSummary(run.Days, run.Scanner.Names.Length),
            resultCount,
            Write,
            Needed,
            finding.Begin()
        );
        summary.Complete();
        change?.Complete();
        report.Add(part => BreakReport.Blocks(run, tally, options.Output, part));
        return new Result(series) { Years = tally.Years, ChangedPixels = tally.Years.Sum(year => year.Pixels) };
    }

    /// <summary>In a series of yearly values, a change of the last years would otherwise go missing without a word.</summary>
    private static void NameTheLastDate(double[] days, Job job)
    {
        double last = Math.Min(days[^BreakFinder.ConfirmingObservations], days[^1] - BreakFinder.ConfirmingDays);
        string limit =
            $"A change after {Dates.Format(Calendar.DateOf(last))} is not found, since it must last for {BreakFinder.ConfirmingObservations} clear observations and {BreakFinder.ConfirmingDays} days.";
        if (days[^1] - last > 365)
        {
            job.Warn($"{limit} Give the single scenes in place of composites, or use 'map-years'.");
        }
        else
        {
            job.Assume(limit);
        }
    }

    internal sealed record Options : ToolOptions
    {
        [Include(Requiring = [nameof(SceneSelection.Input)])]
        public SceneSelection Scenes { get; init; } = new();

        [Parameter(
            "Breaks",
            "Four bands: the date of the largest break as a decimal year, its size in the bands' unit, the date of the last break, and the number of breaks. The first three are nodata without a break.",
            Kind = Kind.RasterOutput
        )]
        public required Destination Output { get; init; }

        [Parameter(
            "Change of each band",
            "How far each band rose or fell at the largest break. It tells a clearing from a flood.",
            Kind = Kind.RasterOutput
        )]
        public Destination? Change { get; init; }

        [Parameter(
            Common.ReportLabel,
            Common.ReportHelp,
            Kind = Kind.FileOutput,
            Extensions = ["html"],
            Suggested = true
        )]
        public Destination? Report { get; init; }
    }

    internal sealed record Result : CurveResult
    {
        public Result(CurveResult series)
            : base(series) { }

        /// <summary>Each pixel counts in the year of its largest break.</summary>
        public required BreakYear[] Years { get; init; }

        [Scalar("Changed pixels")]
        public required long ChangedPixels { get; init; }
    }
}
