using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Geo.Series;
using SidecarRs.Geo.ValueRasters;
using SidecarRs.Methods.Curves;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Statistics;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Preparation;

namespace SidecarRs.Tools.Years;

internal sealed class Seasons()
    : Tool<Seasons.Options, Seasons.Result>(
        "seasons",
        "Start and end of the growing seasons",
        ToolGroups.Years,
        """
        Finds the start, peak, end, length and amplitude of each year's growing seasons, from an index or one band.

        A season belongs to the year of its peak, and a year may have two. Days count from 1 on 1 January, so a start in the year before is 0 or less. To map crops with these measures, choose them among the statistics of "Define features".
        """
    )
{
    private const int SampledPixels = 20_000;

    private static readonly string Needed =
        $"{SeasonFinder.FewestObservations} dates over {SeasonFinder.FewestDays} days";

    protected override string[] Keywords =>
        ["phenology", "TIMESAT", "green-up", "crop calendar", "double cropping", "time series"];

    protected override Result Run(Options options, Job job, Report report)
    {
        var plan = job.Plan();
        var opening = plan.Add(1, "Opening the scenes");
        var finding = plan.Add(19, "Finding seasons");

        var start = YearStart.Parse(options.SeasonStart) ?? YearStart.NewYear;
        var run = CurveRun.OfOneValue(options.Scenes, options.Index, opening.Begin());
        if (!SeasonFinder.IsLongEnough(run.Days.Length, run.Days[^1] - run.Days[0]))
        {
            throw run.TooShort(Needed);
        }

        job.Describe(
            $"A Whittaker smoother ({Reference.Whittaker}) was fitted to {run.Observations}. A season started and ended where that curve passed {options.Threshold:0%} of its amplitude, after {Reference.Seasons}."
        );
        var years = start.YearsOver(Calendar.DateOf(run.Days[0]), Calendar.DateOf(run.Days[^1]));
        string[] names = Array.ConvertAll(years, YearStart.NameOf);
        string[] ranks = ["", "second "];
        OutputBand[] bands =
        [
            .. from rank in ranks
            from year in names
            from measure in SeasonsByYear.Measures
            select new OutputBand($"{rank}{measure} {year}"),
        ];

        // A pixel that was seen well enough may still have no season.
        var tiling = run.Scanner.TilingFor(bands.Length);
        using var writer = new ValueRasterWriter(options.Output, tiling with { IsPart = true }, bands);
        var lattice = Lattice.OfAbout(SampledPixels, tiling.Grid);
        float[][] sampled = Array.ConvertAll(bands, _ => new float[lattice.Columns * lattice.Rows]);
        long[] found = new long[bands.Length];
        void Write(Window tile, float[][] results)
        {
            writer.Write(tile, results);
            var places = lattice.PixelsIn(tile).ToList();
            foreach (var (band, plane) in results.Index())
            {
                found[band] += plane.Length - plane.AsSpan().Count(float.NaN);
                places.ForEach(place =>
                    sampled[band][lattice.IndexOf(place.Column, place.Row)] = plane[
                        tile.IndexOf(place.Column, place.Row)
                    ]
                );
            }
        }

        DateTime[] edges = [.. years.Select(year => year.Start), years[^1].End];
        var series = run.Run(
            () => new SeasonsByYear(run.Days, options.Threshold, edges),
            bands.Length,
            Write,
            Needed,
            finding.Begin()
        );
        writer.Complete();
        if (found.Sum() == 0 && !options.Scenes.Part.IsGiven)
        {
            job.Warn(
                "No pixel has a whole season, so the result is nodata everywhere; give a series that begins before the season and ends after it."
            );
        }

        WarnOfPeaksAtTheEdges(years, sampled, job);
        SeasonYear[] summary = [.. names.Select((name, year) => Summarise(name, year, names.Length, sampled, found))];
        report.Add(() => Blocks(summary, sampled, lattice, tiling.Grid));
        return new Result(series) { Years = summary };
    }

    /// <summary>Such a season falls by chance into one year or the next, so that one year has two and another has none.</summary>
    private static void WarnOfPeaksAtTheEdges(Period[] years, float[][] sampled, Job job)
    {
        const int Peak = 1;
        const double NearDays = 15;
        const double UsualShare = 0.2;

        var (all, near) = (0, 0);
        for (int season = 0; season < SeasonsByYear.PerYear * years.Length; season++)
        {
            int first = years[season % years.Length].Start.DayOfYear;
            float[] peaks = Array.FindAll(sampled[(season * SeasonsByYear.Measures.Length) + Peak], float.IsFinite);
            all += peaks.Length;
            near += peaks.Count(peak => peak < first + NearDays || peak > first + 365 - NearDays);
        }

        if (near > UsualShare * all)
        {
            job.Warn(
                "Many seasons peak near the first day of the year, so some years wrongly have two and others none; give a day between the seasons as 'season-start'."
            );
        }
    }

    private static SeasonYear Summarise(string name, int year, int yearCount, float[][] sampled, long[] found)
    {
        int first = year * SeasonsByYear.Measures.Length;
        double? Median(int measure) =>
            new Quantiles(sampled[first + measure]) is { Count: > 0 } values ? values[0.5] : null;
        long withTwo = found[first + (yearCount * SeasonsByYear.Measures.Length)];
        return new SeasonYear(name, found[first], withTwo, Median(0), Median(1), Median(2), Median(3), Median(4));
    }

    private static IEnumerable<Block> Blocks(SeasonYear[] years, float[][] sampled, Lattice lattice, Grid grid)
    {
        yield return new Heading("Seasons by year");
        yield return new Paragraph(
            "These are the medians of each year's first season. Days count from 1 on 1 January. A season is left out if an end of the series cuts it off, "
                + $"or if its start, peak or end lies in a gap of more than {SeasonFinder.LongestGap} days."
        );
        var table = new TableBlock([
            "Year",
            .. Cell.Numeric("Pixels with a season", "With two", "Start", "Peak", "End", "Length in days", "Amplitude"),
        ]);
        foreach (var year in years)
        {
            double?[] days = [year.Start, year.Peak, year.End, year.Length];
            table.AddRow([
                year.Year,
                Cell.Count(year.Pixels),
                Cell.Count(year.PixelsWithTwo),
                .. days.Select(day => Cell.Number(day, "0")),
                Cell.Number(year.Amplitude),
            ]);
        }

        yield return table;
        var (shown, fullest) = years.Index().MaxBy(year => year.Item.Pixels);
        if (fullest.Pixels == 0)
        {
            yield break;
        }

        yield return new Heading($"The first season of {fullest.Year}");
        foreach (var (measure, name) in SeasonsByYear.Measures.Index())
        {
            float[] values = sampled[(shown * SeasonsByYear.Measures.Length) + measure];
            var (low, high) = ValueRasterWriter.DefaultStretch(new Quantiles(values));
            yield return new Picture(ValuePicture.Of(values, lattice, low, high), grid, $"Its {name}", Picture.Small)
            {
                Colours = ColourBar.Between(low, high),
            };
        }
    }

    internal sealed record Options : ToolOptions
    {
        [Include(Requiring = [nameof(SceneSelection.Input)])]
        public SceneSelection Scenes { get; init; } = new();

        [Parameter(Common.CurveIndexLabel, Common.CurveIndexHelp)]
        public SpectralIndex? Index { get; init; }

        [Parameter(
            "Threshold",
            "A season starts where the curve has risen by this share of its amplitude, and ends where it has fallen back to it.",
            Minimum = 0.05,
            Maximum = 0.9
        )]
        public double Threshold { get; init; } = SeasonFinder.UsualThreshold;

        [Parameter(
            YearStart.Label,
            "Month and day, as in 07-01. Give it where the seasons peak near New Year. By default 01-01."
        )]
        public string? SeasonStart { get; init; }

        [Parameter(
            "Seasons",
            "Five bands for each year's first season: start, peak, end, length and amplitude. Those of the second seasons follow.",
            Kind = Kind.RasterOutput
        )]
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

    /// <summary>The measures are the medians of the year's first seasons, over an even sample of the pixels.</summary>
    internal sealed record SeasonYear(
        string Year,
        long Pixels,
        long PixelsWithTwo,
        double? Start,
        double? Peak,
        double? End,
        double? Length,
        double? Amplitude
    );

    internal sealed record Result : CurveResult
    {
        public Result(CurveResult series)
            : base(series) { }

        public required SeasonYear[] Years { get; init; }
    }
}
