using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Geo.ValueRasters;
using SidecarRs.Methods.Curves;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Statistics;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Preparation;

namespace SidecarRs.Tools.Years;

internal sealed class Trend()
    : Tool<Trend.Options, Trend.Result>(
        "trend",
        "Trend over the years",
        ToolGroups.Years,
        """
        Measures how fast each pixel rises or falls over the years, and tests whether that is more than chance.

        It gives Theil and Sen's slope and Mann and Kendall's p, of an index or one band. With several values a year, only those of the same month are compared, so the seasons do no harm.
        """
    )
{
    private const double Level = 0.05;

    private static readonly string[] Directions = ["Rising", "Falling", "No clear trend"];

    protected override string[] Keywords =>
        ["Mann-Kendall", "Sen's slope", "greening", "degradation", "NDVI", "time series"];

    protected override Result Run(Options options, Job job, Report report)
    {
        var plan = job.Plan();
        var opening = plan.Add(1, "Opening the scenes");
        var measuring = plan.Add(19, "Measuring trends");

        var run = CurveRun.OfOneValue(options.Scenes, options.Index, opening.Begin());
        if (run.Days.DistinctBy(day => Calendar.DateOf(day).Year).Count() < TrendTest.FewestYears)
        {
            throw run.TooShort($"{TrendTest.FewestYears} years");
        }

        bool isSeasonal = TrendTest.IsSeasonal(run.Days);
        string within = isSeasonal ? $", within calendar months ({Reference.SeasonalTrend})" : "";
        job.Describe(
            $"The trend of {run.Observations} was measured by Theil and Sen's slope ({Reference.Slope}) and tested after Mann and Kendall{within}."
        );

        var ramp = (Low: 0.0, High: 0.0);
        using var writer = new ValueRasterWriter(
            options.Output,
            run.Scanner.TilingFor(resultCount: 2),
            ["slope a year", "p"]
        )
        {
            Stretch = slopes => ramp = AroundZero(slopes),
        };
        var amounts = new Amounts(Directions.Length, run.Areas);
        void Write(Window tile, float[][] results)
        {
            writer.Write(tile, results);
            amounts.Add(tile, [.. results[TrendTest.Slope].Zip(results[TrendTest.P], DirectionOf)]);
        }

        string needed = isSeasonal
            ? $"dates of the same month in {TrendTest.FewestYears} years"
            : $"dates in {TrendTest.FewestYears} years";
        var series = run.Run(() => new TrendTest(run.Days), resultCount: 2, Write, needed, measuring.Begin());
        writer.Complete();
        TrendArea[] areas =
        [
            .. Directions.Select(
                (name, index) => new TrendArea(name, amounts.Pixels[index], amounts.HectaresOf(index))
            ),
        ];
        report.Add(part => Blocks(run, areas, options.Output, ramp, part));
        return new Result(series) { Trends = areas, Seasonal = isSeasonal };
    }

    private static int DirectionOf(float slope, float p) =>
        float.IsNaN(slope) ? -1
        : p >= Level || slope == 0 ? 2
        : slope > 0 ? 0
        : 1;

    private static (double Low, double High) AroundZero(Quantiles slopes)
    {
        double steepest = Math.Max(Math.Abs(slopes[0.02]), Math.Abs(slopes[0.98]));
        return (-steepest, steepest);
    }

    private static Block[] Blocks(
        CurveRun run,
        TrendArea[] areas,
        Destination written,
        (double Low, double High) ramp,
        Job job
    )
    {
        var (png, grid) = ValuePicture.Of(written.AsSource(), ramp.Low, ramp.High, job);
        double all = areas.Sum(area => area.Pixels);
        var table = new TableBlock(["Trend", .. Cell.Numeric("Pixels", "Share", "Hectares")]);
        Array.ForEach(areas, area =>
            table.AddRow(
                area.Name,
                Cell.Count(area.Pixels),
                Cell.Share(area.Pixels / all),
                Cell.Number(area.Hectares, "N2")
            )
        );
        return
        [
            new Heading("Slope"),
            new Picture(png, grid, $"The change of {run.Scanner.Names[0]} in a year.")
            {
                Colours = ColourBar.Between(ramp.Low, ramp.High),
            },
            new Heading("Areas"),
            new Paragraph(
                $"A pixel counts as rising or falling if its p is below {Level}. By chance alone, up to {Level:0%} of stable ground does so. A change of sensor within the series can also look like a trend."
            ),
            table,
        ];
    }

    internal sealed record Options : ToolOptions
    {
        [Include(Requiring = [nameof(SceneSelection.Input)])]
        public SceneSelection Scenes { get; init; } = new();

        [Parameter(Common.CurveIndexLabel, Common.CurveIndexHelp)]
        public SpectralIndex? Index { get; init; }

        [Parameter("Trend", "Two bands: the slope a year, and the two-sided p.", Kind = Kind.RasterOutput)]
        public required Destination Output { get; init; }

        [Parameter(
            Common.ReportLabel,
            Common.ReportHelp,
            Kind = Kind.FileOutput,
            Extensions = ["html"],
            Suggested = true
        )]
        public Destination? Report { get; init; }
    }

    /// <param name="Hectares">This is null without a CRS.</param>
    internal sealed record TrendArea(string Name, long Pixels, double? Hectares);

    internal sealed record Result : CurveResult
    {
        public Result(CurveResult series)
            : base(series) { }

        public required TrendArea[] Trends { get; init; }

        /// <summary>Only values of the same month were compared.</summary>
        public required bool Seasonal { get; init; }
    }
}
