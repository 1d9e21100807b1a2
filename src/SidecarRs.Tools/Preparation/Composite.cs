using SidecarRs.Geo.Composites;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Series;
using SidecarRs.Methods.Series;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Preparation.Radiometry;

namespace SidecarRs.Tools.Preparation;

internal sealed class Composite()
    : Tool<Composite.Options, Composite.Result>(
        "composite",
        "Make cloud-free composites",
        ToolGroups.Preparation,
        """
        Makes one clean image, or one for each month or other period, from many cloudy scenes, on one grid over all of them.

        Give downloads, a folder of them, or the items that a search has found. Each scene is masked by its own quality band. Tiles, projections and Landsat's sensors are joined. The result is one file that the other tools read as a series.
        """
    )
{
    private const double MostlyClear = 0.5;

    internal enum Filling
    {
        Linear,
        None,
    }

    protected override string[] Keywords => ["clouds", "median", "monthly", "time series", "data cube", "mosaic"];

    protected override Result Run(Options options, Job job, Report report)
    {
        var steps = job.Plan();
        var opening = steps.Add(1, "Opening the scenes");
        var sloping = steps.Add(options.CorrectTerrain ? 1 : 0, "Measuring slopes");
        var planning = steps.Add(options.CorrectAtmosphere ? 3 : 0);
        var compositing = steps.Add(9);

        if (
            !options.CorrectAtmosphere
            && options.Atmosphere
                != new AtmosphereOptions { Dem = options.CorrectTerrain ? options.Atmosphere.Dem : null }
        )
        {
            job.Warn("The settings of the atmosphere were not used, since 'correct-atmosphere' is off.");
        }

        var atmospheres = new SceneAtmospheres(options.Atmosphere);
        var request = RequestOf(options) with { FindAtmosphere = options.CorrectAtmosphere ? atmospheres.Find : null };
        var series = options.Scenes.Open(request, opening.Begin());
        var terrain = options.CorrectTerrain
            ? new SceneTerrain(options.Atmosphere.Dem!, options.Output.Scratch("slopes.tif"), sloping.Begin())
            : null;
        var plan = new CompositePlan(series, request with { Terrain = terrain }, planning.Begin());
        job.Log(
            $"The composite has {plan.Grid.Width:N0} × {plan.Grid.Height:N0} pixels in {Phrase.Count(plan.Periods.Length, "period")}."
        );
        job.Describe(CompositeMethods.Of(plan, options.CorrectAtmosphere));
        var written = CompositeWriter.Write(plan, options.Output, options.Count, compositing.Begin());

        PeriodResult[] periods =
        [
            .. plan.Periods.Zip(written.ClearShares, (period, share) =>
                new PeriodResult(
                    plan.IsDated ? Dates.Format(period.Start) : null,
                    plan.IsDated ? Dates.Format(period.End.AddDays(-1)) : null,
                    plan.ScenesIn(period),
                    share
                )
            ),
        ];
        string[] skipped = plan.CloudyScenes();
        if (options.Scenes.Part.IsGiven)
        {
            WarnOfPart(periods, skipped, job);
        }
        else
        {
            WarnOfCloudyScenes(skipped, job);
            WarnOfUnseenGround(written.NeverClear / ((double)plan.Grid.Width * plan.Grid.Height), job);
            WarnOfEmptyPeriods(periods, request.FillsGaps && periods.Length > 1, job);
        }

        report.Add(() =>
            [.. Blocks(periods, written.Pictures.Value, plan.Grid.Crop(plan.Window)), .. atmospheres.Blocks()]
        );
        return new Result(
            periods,
            [.. plan.Bands.Select(band => band.Name)],
            skipped,
            [.. atmospheres.Found],
            plan.Grid.Width,
            plan.Grid.Height,
            written.NeverClear,
            options.Scenes.Part.IsGiven ? plan.Fingerprint() : null
        );
    }

    private static CompositeRequest RequestOf(Options options)
    {
        if (options.CorrectTerrain && options.Atmosphere.Dem is null)
        {
            throw new InputException("dem", "the terrain cannot be corrected without it; give an elevation model.");
        }

        // A faulty period is refused before any scene is opened.
        Period.Between(DateTime.UnixEpoch, DateTime.UnixEpoch, options.Period, "period");
        var request = options.Scenes.RequestFor(
            options.Period.Trim().ToLowerInvariant(),
            options.Method,
            options.IsForStudy
        );
        return request with { FillsGaps = options.Fill == Filling.Linear };
    }

    /// <summary>These warnings hold no figures, so that those of many parts become few.</summary>
    private static void WarnOfPart(PeriodResult[] periods, string[] skipped, Job job)
    {
        if (skipped.Length > 0)
        {
            job.Warn("Some scenes are wholly cloudy in parts of the result.");
        }

        if (periods.Any(period => period.ClearShare is < MostlyClear) && periods.Any(period => period.ClearShare > 0))
        {
            job.Warn(
                "In parts of the result, less than half of the ground was seen clear in some periods. Where 'count' is 0, a value is filled or nodata."
            );
        }
    }

    private static void WarnOfCloudyScenes(string[] skipped, Job job)
    {
        if (skipped.Length > 0)
        {
            job.Warn($"Skipped as wholly cloudy: {Phrase.List(skipped.Select(name => $"'{name}'"), most: 100)}.");
        }
    }

    private static void WarnOfUnseenGround(double share, Job job)
    {
        const double NotableShare = 0.05;
        if (share > NotableShare)
        {
            job.Warn(
                $"{share:0%} of the result is nodata, because it is cloudy on every date or lies outside the scenes."
            );
        }
    }

    private static void WarnOfEmptyPeriods(PeriodResult[] periods, bool areFilled, Job job)
    {
        string[] poor =
        [
            .. periods
                .Where(period => period.ClearShare < MostlyClear)
                .Select(period => $"{period.Start} ({period.ClearShare:0%})"),
        ];
        if (poor.Length > 0)
        {
            string rest = areFilled
                ? "was filled from the periods before and after, and is no observation"
                : "is nodata";
            job.Warn(
                $"Less than half of the ground was seen clear in the periods from {Phrase.List(poor)}. The rest {rest}."
            );
        }
    }

    private static Block[] Blocks(PeriodResult[] periods, byte[][] pictures, Grid grid)
    {
        var table = new TableBlock(["From", "To", .. Cell.Numeric("Scenes", "Seen clear")]);
        foreach (var period in periods)
        {
            table.AddRow(
                period.Start ?? "",
                period.End ?? "",
                Cell.Number(period.Scenes, "0"),
                Cell.Share(period.ClearShare)
            );
        }

        int side = periods.Length > 1 ? Picture.Small : 640;
        Picture Shown(PeriodResult period, byte[] png) =>
            new(png, grid, $"{period.Start ?? "All images"}: {period.ClearShare:0%} seen clear.", side);

        var seen = periods.Zip(pictures).Where(period => period.First.ClearShare > 0);
        return
        [
            new Heading("Periods"),
            table,
            new Paragraph("What was not seen is blank in the pictures."),
            .. seen.Select(period => Shown(period.First, period.Second)),
        ];
    }

    internal sealed record Options : ToolOptions
    {
        [Include(Requiring = [nameof(SceneSelection.Input)])]
        public SceneSelection Scenes { get; init; } = new();

        [Parameter(
            "Period",
            "all for one image; year, month, or a number of days such as 10; or day for each day that has a scene."
        )]
        public string Period { get; init; } = "all";

        [Parameter(
            "Method",
            "Median and mean are taken band by band. The medoid is the observation nearest to all others, and the greenest that with the highest NDVI; their bands belong together."
        )]
        public CompositeMethod Method { get; init; }

        [Parameter(
            "Gaps",
            "Linear fills what a period did not see from the periods before and after, and holds the first and the last value.",
            Advanced = true
        )]
        public Filling Fill { get; init; }

        [Parameter(
            "Correct Level 1 scenes for the atmosphere",
            "Each scene gets its own aerosol and water vapour. Thermal and cirrus bands are then left out."
        )]
        public bool CorrectAtmosphere { get; init; }

        [Parameter(
            "Correct the shading of slopes",
            "Each scene gets its own C-correction. This needs an elevation model.",
            Advanced = true
        )]
        public bool CorrectTerrain { get; init; }

        [Include(
            Advanced = true,
            Without = [
                nameof(AtmosphereOptions.Quantity),
                nameof(AtmosphereOptions.SunZenith),
                nameof(AtmosphereOptions.ViewZenith),
                nameof(AtmosphereOptions.RelativeAzimuth),
            ]
        )]
        public AtmosphereOptions Atmosphere { get; init; } = new();

        /// <summary>A study's series may be of any size.</summary>
        public bool IsForStudy { get; init; }

        [Parameter("Composite", "Every band of every period, in order of time.", Kind = Kind.RasterOutput)]
        public required Destination Output { get; init; }

        [Parameter(
            "Clear observations",
            "For each period, the number of days on which a pixel was seen. Where it is 0, the composite is filled or nodata.",
            Kind = Kind.RasterOutput
        )]
        public Destination? Count { get; init; }

        [Parameter(
            Common.ReportLabel,
            Common.ReportHelp,
            Kind = Kind.FileOutput,
            Extensions = ["html"],
            Suggested = true
        )]
        public Destination? Report { get; init; }
    }

    /// <param name="End">This day is included.</param>
    /// <param name="ClearShare">This is a share of the ground that the scenes cover.</param>
    internal sealed record PeriodResult(string? Start, string? End, int Scenes, double ClearShare);

    /// <param name="Fingerprint">Only a part has one. By it, a cluster knows whether earlier parts are of the same scenes.</param>
    internal sealed record Result(
        PeriodResult[] Periods,
        string[] Bands,
        string[] Skipped,
        SceneAtmosphere[] Atmospheres,
        int Width,
        int Height,
        [property: Scalar("Pixels that are never clear")] long NeverClear,
        string? Fingerprint
    );
}
