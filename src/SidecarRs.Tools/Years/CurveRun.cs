using SidecarRs.Geo.Composites;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Geo.Projections;
using SidecarRs.Geo.Series;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Curves;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Recipes;
using SidecarRs.Methods.Series;
using SidecarRs.Tools.Inputs;
using SidecarRs.Tools.Preparation;

namespace SidecarRs.Tools.Years;

/// <summary>What every analysis along time says of its series.</summary>
/// <param name="TooFewPixels">These were seen clear, but too seldom. They are nodata.</param>
/// <param name="NodataPixels">These are all pixels without a result, also those that were never seen.</param>
/// <param name="Fingerprint">Only a part has one. By it, a cluster knows whether earlier parts are of the same scenes.</param>
internal record CurveResult(
    string[] Bands,
    int DateCount,
    int Width,
    int Height,
    long AnalysedPixels,
    [property: Scalar("Pixels with too few clear observations")] long TooFewPixels,
    long NodataPixels,
    string? Fingerprint
);

/// <summary>Opens scenes as a composite does, and runs an analysis on every pixel's clear observations.</summary>
internal sealed class CurveRun
{
    private readonly SceneSelection scenes;

    private CurveRun(SceneSelection scenes, CurveScanner scanner, Job job)
    {
        this.scenes = scenes;
        Scanner = scanner;
        Areas = PixelAreas.IfKnown(scanner.Grid, scenes.Input[0], job);
    }

    public CurveScanner Scanner { get; }

    public double[] Days => Scanner.Days;

    /// <summary>It is null without a CRS.</summary>
    public PixelAreas? Areas { get; }

    /// <summary>Describes the observations for the paragraph on the method.</summary>
    public string Observations =>
        $"the {(Scanner.Plan.MaskedScenes > 0 ? "clear " : "")}observations of {Phrase.List(Scanner.Names)} on {Days.Length:N0} dates from {First} to {Last}";

    private string First => Dates.Format(Calendar.DateOf(Days[0]));

    private string Last => Dates.Format(Calendar.DateOf(Days[^1]));

    /// <summary>Takes all bands but the thermal ones, unless the analyst has named some.</summary>
    public static CurveRun OfBands(SceneSelection scenes, Job job)
    {
        var (series, plan) = Open(scenes, job);
        string[] sunlit =
        [
            .. plan.Bands.Where(band => !(band.Wavelength >= Sensor.ThermalFrom)).Select(band => band.Name),
        ];
        if (scenes.Bands.Length == 0 && sunlit.Length > 0 && sunlit.Length < plan.Bands.Length)
        {
            job.Assume("Thermal bands were left out.");
            plan = new CompositePlan(series, plan.Request with { Bands = sunlit }, job.Silent());
        }

        return new CurveRun(scenes, new CurveScanner(plan, derived: null), job);
    }

    /// <summary>Takes an index, or the only band. Of several bands it makes the NDVI.</summary>
    public static CurveRun OfOneValue(SceneSelection scenes, SpectralIndex? index, Job job)
    {
        var (series, plan) = Open(scenes, job);
        if (
            plan.Bands.Length == 1
            && (index is null || plan.Bands[0].Name.Equals(index.Name, StringComparison.OrdinalIgnoreCase))
        )
        {
            return new CurveRun(scenes, new CurveScanner(plan, derived: null), job);
        }

        if (index is null)
        {
            job.Guess(
                "The scenes have several bands, so their NDVI was analysed. Give 'index' for another index, or one band in 'bands'."
            );
        }

        var ofFirstDay = series.AllBands with { Features = plan.BandsOfFirstDay };
        var binder = new FormulaBinder(series, ofFirstDay, ReadingOptions.NoHints, job);
        try
        {
            var feature = binder.Index(
                index ?? SpectralIndex.Find("NDVI")!,
                plan.BandsOfFirstDay[0].Band.Step,
                "index"
            );
            return new CurveRun(scenes, new CurveScanner(plan, ofFirstDay with { Features = [feature] }), job);
        }
        catch (InputException fault) when (index is null)
        {
            throw new InputException(
                "bands",
                $"one value is analysed, and {fault.Problem.Split(';')[0]}; name one band, or give 'sensor'."
            );
        }
    }

    /// <param name="needed">This says how long a series must be.</param>
    public InputException TooShort(string needed) =>
        new(
            "input",
            $"the series is too short: it has {Phrase.Count(Days.Length, "date")} from {First} to {Last}; give at least {needed}."
        );

    /// <param name="needed">This says how many clear observations a pixel must have.</param>
    public CurveResult Run(
        Func<ICurveAnalysis> open,
        int resultCount,
        Action<Window, float[][]> write,
        string needed,
        Job job
    )
    {
        var (analysed, tooSeldom) = Scanner.Run(open, resultCount, write, job);
        long pixels = (long)Scanner.Grid.Width * Scanner.Grid.Height;
        if (analysed == 0 && !scenes.Part.IsGiven)
        {
            throw new InputException(
                "input",
                $"no pixel was seen clear on {needed}; give a longer series, or check the masks and 'cloud-values'."
            );
        }

        if (tooSeldom > 0)
        {
            // The warnings of parts hold no figures, so that those of many become one.
            string count = scenes.Part.IsGiven ? "Some pixels are" : Phrase.Count(tooSeldom, "pixel is", "pixels are");
            job.Warn($"{count} nodata, since a pixel must be seen clear on {needed}.");
        }

        var plan = Scanner.Plan;
        if (plan.MaskedScenes == 0)
        {
            job.Warn(
                "No clouds were masked. If the images still have clouds, changes are missed and values are wrong; give 'cloud-masks'."
            );
        }

        string? fingerprint = scenes.Part.IsGiven ? plan.Fingerprint() : null;
        return new CurveResult(
            Scanner.Names,
            Days.Length,
            plan.Grid.Width,
            plan.Grid.Height,
            analysed,
            tooSeldom,
            pixels - analysed,
            fingerprint
        );
    }

    private static (ImageSeries Series, CompositePlan Plan) Open(SceneSelection scenes, Job job)
    {
        var request = scenes.RequestFor("all", CompositeMethod.Median, mayBeLarge: true);

        // Snow comes and goes, and would be taken for a change of the ground.
        request = request with { Clouds = request.Clouds with { HidesSnow = true } };
        var series = scenes.Open(request, job);
        if (!series.AllBands.IsDated)
        {
            throw new InputException(
                "dates",
                "not every image has a date, and this tool works along time; give a series with a date for each image."
            );
        }

        return (series, new CompositePlan(series, request, job.MessagesOnly()));
    }
}
