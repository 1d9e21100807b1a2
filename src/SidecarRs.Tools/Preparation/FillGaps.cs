using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Geo.Rasters;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Series;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Inputs;

namespace SidecarRs.Tools.Preparation;

internal sealed class FillGaps()
    : Tool<FillGaps.Options, FillGaps.Result>(
        "fill-gaps",
        "Fill gaps in a series",
        ToolGroups.Preparation,
        """
        Makes a gap-free series: drops dates that are too cloudy, and fills clouds and nodata in the others from the dates before and after.

        Before a pixel's first clear date and after its last, that value is held. A pixel that is never clear stays nodata. The result is one file that the other tools read as a series.
        """
    )
{
    protected override string[] Keywords => ["clouds", "interpolate", "time series", "smooth"];

    protected override Result Run(Options options, Job job, Report report)
    {
        var plan = job.Plan();
        var measuring = plan.Add(3, "Measuring clouds");
        var filling = plan.Add(7, "Filling gaps");

        Checks.OddWindow(options.Smooth, "smooth");
        var given = (options.Images with { Reading = options.Images.Reading.ForClearSky() }).Open(job);
        var images = given.WithoutLayers();
        given.WarnThatLayersAreLeftOut("the filled series", job);

        var series = images.AllBands;
        if (series.Times.Count < 2)
        {
            throw new InputException(
                "input",
                "there is only one date; give several images, or one whose bands have dates."
            );
        }

        var clear = options.Clouds.For(options.Images.Input).Apply(images, job).BindOwn(series);
        var counts = CountClearPixels(clear, measuring.Begin());
        double[] gaps = counts.GapShares();
        DateGaps[] dates =
        [
            .. series.Times.Zip(gaps, (time, share) => new DateGaps(time.Label, share, share <= options.CloudLimit)),
        ];
        string[] keptDates = [.. dates.Where(date => date.Kept).Select(date => date.Date)];
        string[] droppedDates = [.. dates.Where(date => !date.Kept).Select(date => date.Date)];
        if (keptDates.Length == 0)
        {
            throw new InputException(
                "cloud-limit",
                $"every date is cloudier than that, and the clearest has {gaps.Min():0.###}; raise the limit, or check the masks."
            );
        }

        job.Log($"Dropped as too cloudy: {Phrase.List(droppedDates, most: 100)}.");
        string dropped =
            droppedDates.Length > 0
                ? $", after {Phrase.Count(droppedDates.Length, "date")} with over {options.CloudLimit:0%} of gaps had been dropped"
                : "";
        string smoothed =
            options.Smooth > 1 ? $" The series was smoothed by a parabola over {options.Smooth} dates." : "";
        job.Describe(
            $"The gaps in a series of {Phrase.Count(keptDates.Length, "date")} were filled by linear interpolation in time{dropped}.{smoothed}"
        );
        int[] stepOf = [.. series.Features.Select(band => band.Steps[0])];
        var ofKeptDates = Enumerable.Range(0, series.Count).Where(band => dates[stepOf[band]].Kept);
        int[] kept = [.. ofKeptDates.OrderBy(band => stepOf[band])];
        Write(clear.Images.BindOwn(clear.Features.Subset(kept)), series.Subset(kept), options, filling.Begin());

        report.Add(() => Blocks(dates));
        long neverClear = ((long)images.Grid.Width * images.Grid.Height) - counts.OnAnyDate;
        return new Result(keptDates, droppedDates, dates, neverClear);
    }

    private static ClearPixelCounts CountClearPixels(BoundFeatures clear, Job job)
    {
        var total = new ClearPixelCounts(clear.Features.Times.Count);
        clear.ForEachTile(
            clear.TilingFor(0),
            job,
            (values, _) => ClearPixelCounts.Of(clear.Features, values),
            (_, counts) => total.Add(counts)
        );
        if (total.OnAnyDate == 0)
        {
            throw new InputException(
                "cloud-masks",
                "no pixel is clear on any date; check that the masks cover the images, that 0 is not their nodata value, and 'cloud-values'."
            );
        }

        return total;
    }

    /// <param name="clear">The bands, missing where they are cloudy.</param>
    private static void Write(BoundFeatures clear, FeatureSet bands, Options options, Job job)
    {
        double[] dayOf = bands.Days.Gather([.. bands.Features.Select(band => band.Steps[0])]);
        var byVariable = Enumerable.Range(0, bands.Count).GroupBy(band => bands.Features[band].Variable);
        int[][] variables = [.. byVariable.Select(variable => variable.ToArray())];
        bool hasSeveralDates = bands.Features.DistinctBy(band => band.Steps[0]).Count() > 1;
        if (hasSeveralDates && variables.All(variable => variable.Length == 1))
        {
            throw new InputException(
                "input",
                "no band has the same name on two dates, so there is nothing to fill from; give images with the same bands."
            );
        }

        var fillers = Array.ConvertAll(variables, variable => new GapFiller(dayOf.Gather(variable), options.Smooth));

        float[][] Fill(float[][] values, Window tile)
        {
            float[][] filled = FeatureRaster.Copy(values, tile);
            foreach (var (variable, filler) in variables.Zip(fillers))
            {
                filler.Fill(filled.Gather(variable), job.Cancellation);
            }

            return filled;
        }

        FeatureRaster.Write(
            clear,
            Fill,
            FeatureRaster.DescribeAsBands(bands),
            Acquisition.Unknown,
            options.Output,
            job
        );
    }

    private static Block[] Blocks(DateGaps[] dates)
    {
        var table = new TableBlock(["Date", .. Cell.Numeric("Cloud or nodata"), "Used"]);
        foreach (var date in dates)
        {
            var use = date.Kept ? new Cell("kept") : new Cell("dropped", Emphasis: Emphasis.Wrong);
            table.AddRow(date.Date, Cell.Share(date.Gaps), use);
        }

        return [new Heading("Dates"), table];
    }

    internal sealed record Options : ToolOptions
    {
        [Include(
            Requiring = [nameof(ImageOptions.Input)],
            Without = [nameof(ImageOptions.Features), nameof(ImageOptions.Bands)]
        )]
        public ImageOptions Images { get; init; } = new();

        [Include]
        public CloudOptions Clouds { get; init; } = new();

        [Parameter(
            "Cloud limit",
            "A date with a larger share of cloud and nodata is dropped; 0.2 is 20%, and 1 keeps every date.",
            Minimum = 0,
            Maximum = 1
        )]
        public double CloudLimit { get; init; } = 1;

        [Parameter(
            "Smoothing window",
            "An odd number of dates, 5 or more, to which a parabola is fitted; 1 leaves clear values as they are.",
            Minimum = 1,
            Maximum = 99
        )]
        public int Smooth { get; init; } = 1;

        [Parameter("Gap-free series", "Every band of every kept date, in order of time.", Kind = Kind.RasterOutput)]
        public required Destination Output { get; init; }

        [Parameter(Common.ReportLabel, Common.ReportHelp, Kind = Kind.FileOutput, Extensions = ["html"])]
        public Destination? Report { get; init; }
    }

    internal sealed record DateGaps(string Date, double Gaps, bool Kept);

    internal sealed record Result(
        string[] Dates,
        string[] Dropped,
        DateGaps[] Cover,
        [property: Scalar("Pixels that are never clear")] long NeverClear
    );
}
