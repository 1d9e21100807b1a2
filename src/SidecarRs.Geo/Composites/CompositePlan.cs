using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Geo.Inputs;
using SidecarRs.Geo.Products;
using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Scenes;
using SidecarRs.Geo.Series;
using SidecarRs.Geo.ValueRasters;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Series;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Geo.Composites;

/// <summary>What the analyst asks of a composite.</summary>
/// <param name="PeriodLength">This is "all", "year", "month", "day" or a number of days.</param>
public sealed record CompositeRequest(
    string PeriodLength,
    CompositeMethod Method,
    CloudMasking Clouds,
    CoveringGrid Grid
)
{
    public DateTime? Start { get; init; }

    /// <summary>This day is included.</summary>
    public DateTime? End { get; init; }

    public IReadOnlyList<string> Bands { get; init; } = [];

    public bool FillsGaps { get; init; }

    /// <summary>If there is one, scenes of Level 1 are corrected, and only the bands that see the ground are kept.</summary>
    public AtmosphereFinder? FindAtmosphere { get; init; }

    /// <summary>If there is one, the shading of slopes is taken out of each scene.</summary>
    public SceneTerrain? Terrain { get; init; }

    /// <summary>Chooses the window of the whole grid that is written, in a job that is spread over machines.</summary>
    public Func<Grid, Window>? Part { get; init; }
}

/// <summary>The scenes of a series, sorted into days and periods on one grid.</summary>
public sealed class CompositePlan
{
    private const int MostBands = 5000;

    public CompositePlan(ImageSeries series, CompositeRequest request, Job job)
    {
        Request = request;
        var times = series.AllBands.Times;
        IsDated = series.AllBands.IsDated;
        if (!IsDated && (request.PeriodLength != "all" || (request.Start ?? request.End) is not null))
        {
            throw new InputException(
                "dates",
                "not every image has a date, so they cannot be sorted into periods; give one for each."
            );
        }

        // A hidden pixel is infinite and not missing, so that an overlapping tile of the same pass does not fill it.
        var clear = (request.Clouds with { Hidden = float.PositiveInfinity }).Apply(series, job);
        DateTime DateOf(Scene scene) => times[scene.Step].Date ?? DateTime.UnixEpoch.AddDays(scene.Step);
        var corrected = Corrected(InTime(Scene.AllOf(clear), DateOf, job), job);
        var days = ClearDay.Group(
            corrected.Select(scene => request.Terrain?.Apply(scene, job.MessagesOnly()) ?? scene),
            DateOf
        );
        var bands = new SharedBands(days, request.Bands, job);
        Bands = bands.Described;
        var numbered = days[0]
            .SelectMany(scene => scene.Bands, (scene, band) => (band, Number: bands.NumberOf(scene, band)));
        BandsOfFirstDay =
        [
            .. numbered
                .Where(one => one.Number > 0)
                .OrderBy(one => one.Number)
                .DistinctBy(one => one.Number)
                .Select(one => one.band),
        ];
        BandsOfGreenness = request.Method == CompositeMethod.Greenest ? FindBandsOfGreenness(Bands) : default;
        Days = Array.ConvertAll(days, day => new ClearDay(
            DateOf(day[0]),
            [.. day.Select(bands.Of).Where(scene => scene.Bands.Any(band => band.Number > 0))]
        ));
        Periods = Period.Between(
            request.Start ?? Days[0].Date,
            request.End ?? Days[^1].Date,
            request.PeriodLength,
            "period"
        );
        if (request.PeriodLength == Period.EachDay)
        {
            Periods = Array.FindAll(Periods, period => ScenesIn(period) > 0);
        }

        if (Periods.Length * Bands.Length > MostBands)
        {
            throw new InputException(
                "period",
                $"{Periods.Length:N0} periods would make more than {MostBands:N0} bands; give longer periods, or 'start' and 'end'."
            );
        }

        var scenes = Scenes;
        Grid = request.Grid.Over(scenes, series.Grid.Crs, Periods.Length * Bands.Length, job);
        Window = request.Part?.Invoke(Grid) ?? Grid.Bounds;
        Days = Array.ConvertAll(Days, day => day.PlacedOn(Grid));
        Quantity = CommonQuantity(scenes, job);
        Seen = series.Seen;
        AdjacentTiles.WarnOfOtherUnits(scenes, job);
        series.WarnThatLayersAreLeftOut("the result", job);
    }

    public CompositeRequest Request { get; }

    public Grid Grid { get; }

    /// <summary>This is what is written of the grid: all of it, or a part.</summary>
    public Window Window { get; }

    public Period[] Periods { get; }

    /// <summary>Without dates there is one period, whose days mean nothing.</summary>
    public bool IsDated { get; }

    /// <summary>Each period has these bands.</summary>
    public OutputBand[] Bands { get; }

    /// <summary>For each of those bands, this is the band of the series that gives it on the first day.</summary>
    public BandFeature[] BandsOfFirstDay { get; }

    public Quantity Quantity { get; }

    public SeenSamples Seen { get; }

    public InputImage[] Scenes => [.. Days.SelectMany(day => day.Scenes)];

    public int MaskedScenes => Scenes.Count(scene => scene.Bands[0].Clouds is not null);

    public int MarginInPixels => Scenes.Max(scene => scene.Bands[0].Clouds?.MarginOn(Grid) ?? 0);

    public (DateTime First, DateTime Last) FirstAndLastDay => (Days[0].Date, Days[^1].Date);

    internal ClearDay[] Days { get; }

    /// <summary>These are the red and the near infrared band, or one band of NDVI for both. Only 'greenest' needs them.</summary>
    internal (int Red, int Nir) BandsOfGreenness { get; }

    /// <summary>Gives a text that changes with any of the scenes' files, and with how they are read.</summary>
    public string Fingerprint() => new PartNames(this, CompositeReader.TilingFor(this)).OfWhole();

    public int ScenesIn(Period period) => Days.Where(day => period.Contains(day.Date)).Sum(day => day.Scenes.Length);

    /// <summary>Once the composite is written, this names the scenes whose masks showed nothing but cloud.</summary>
    public string[] CloudyScenes()
    {
        static bool IsCloudy(InputImage scene) =>
            scene.Bands[0].Clouds is { HasShownCloud: true, HasShownClear: false };
        string NameOf(InputImage scene, ClearDay day) =>
            !IsDated || Dates.First(scene.FileName) is not null
                ? scene.FileName
                : $"{scene.FileName} {Dates.Format(day.Date)}";

        return [.. Days.SelectMany(day => day.Scenes.Where(IsCloudy).Select(scene => NameOf(scene, day)))];
    }

    private static (int Red, int Nir) FindBandsOfGreenness(OutputBand[] bands)
    {
        int Called(string name) => Array.FindIndex(bands, band => ProductBand.IsCalled(band.Name, name));
        int Between(double low, double high) =>
            Array.FindIndex(bands, band => band.Wavelength >= low && band.Wavelength <= high);
        int Either(int one, int other) => one >= 0 ? one : other;

        var (red, nir) = (Either(Called("red"), Between(630, 690)), Either(Called("nir"), Between(790, 900)));
        return Math.Min(red, nir) >= 0 ? (red, nir)
            : Called("NDVI") is >= 0 and var ndvi ? (ndvi, ndvi)
            : throw new InputException(
                "method",
                "'greenest' needs a red and a near infrared band, or a band called NDVI; say what the bands are in 'sensor', or choose another method."
            );
    }

    private static Quantity CommonQuantity(InputImage[] scenes, Job job)
    {
        var byQuantity = scenes.ToLookup(scene => scene.Acquisition.Quantity);
        string[] uncorrected =
        [
            .. byQuantity[Quantity.TopReflectance]
                .Concat(byQuantity[Quantity.Radiance])
                .Select(scene => scene.FileName),
        ];
        if (uncorrected.Length > 0 && byQuantity.Contains(Quantity.SurfaceReflectance))
        {
            job.Suspect(
                $"{Phrase.Quoted(uncorrected)} still hold the atmosphere and the other scenes do not, so their mixture is wrong; turn on 'correct-atmosphere'."
            );
        }
        else if (uncorrected.Length > 0)
        {
            job.Warn(
                "The scenes are of Level 1, so haze differs between their dates; for reflectance at the surface, turn on 'correct-atmosphere'."
            );
        }

        return byQuantity.Count == 1 ? byQuantity.First().Key : Quantity.Unknown;
    }

    private Scene[] Corrected(Scene[] scenes, Job job)
    {
        if (Request.FindAtmosphere is not { } find)
        {
            return scenes;
        }

        var ofGround = scenes.Select(SceneCorrection.WithBandsOfGround).Where(scene => scene.Bands.Length > 0);
        return
        [
            .. ofGround.Select(
                (scene, index) =>
                    SceneCorrection.Apply(scene, find, job.Step(index, scenes.Length, "Measuring the atmosphere"))
            ),
        ];
    }

    private Scene[] InTime(Scene[] scenes, Func<Scene, DateTime> dateOf, Job job)
    {
        var kept = Array.FindAll(scenes, scene =>
            !(dateOf(scene).Date < Request.Start) && !(dateOf(scene).Date > Request.End)
        );
        if (kept.Length == 0)
        {
            throw new InputException(
                "start",
                $"no scene lies between 'start' and 'end'; the scenes are from {Dates.Format(scenes.Min(dateOf))} to {Dates.Format(scenes.Max(dateOf))}."
            );
        }

        if (kept.Length < scenes.Length)
        {
            job.Log(
                $"Left out, as before 'start' or after 'end': {Phrase.Count(scenes.Length - kept.Length, "scene")}."
            );
        }

        return kept;
    }
}
