using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Geo.Inputs;
using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Scenes;
using SidecarRs.Geo.Series;
using SidecarRs.Geo.ValueRasters;
using SidecarRs.Methods.Series;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Geo.Composites;

/// <summary>What the analyst asks of a composite.</summary>
/// <param name="PeriodLength">This is "all", "year", "month" or a number of days.</param>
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
        var days = ClearDay.Group(InTime(Scene.AllOf(clear), DateOf, job), DateOf);
        var bands = new SharedBands(days, request.Bands, job);
        Bands = bands.Described;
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
        if (Periods.Length * Bands.Length > MostBands)
        {
            throw new InputException(
                "period",
                $"{Periods.Length:N0} periods would make more than {MostBands:N0} bands; give longer periods, or 'start' and 'end'."
            );
        }

        InputImage[] scenes = [.. Days.SelectMany(day => day.Scenes)];
        Grid = request.Grid.Over(scenes, series.Grid.Crs, Periods.Length * Bands.Length, job);
        Quantity = CommonQuantity(scenes, job);
        Seen = series.Seen;
        AdjacentTiles.WarnOfOtherUnits(scenes, job);
        WarnOfLayers(series, job);
    }

    public CompositeRequest Request { get; }

    public Grid Grid { get; }

    public Period[] Periods { get; }

    /// <summary>Without dates there is one period, whose days mean nothing.</summary>
    public bool IsDated { get; }

    /// <summary>Each period has these bands.</summary>
    public OutputBand[] Bands { get; }

    public Quantity Quantity { get; }

    public SeenSamples Seen { get; }

    internal ClearDay[] Days { get; }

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
                $"{Phrase.Quoted(uncorrected)} still hold the atmosphere and the other scenes do not, so their mixture is wrong; run 'correct-atmosphere' on them first."
            );
        }
        else if (uncorrected.Length > 0)
        {
            job.Warn(
                "The scenes are of Level 1, so haze differs between their dates; for reflectance at the surface, run 'correct-atmosphere' on each first."
            );
        }

        return byQuantity.Count == 1 ? byQuantity.First().Key : Quantity.Unknown;
    }

    private static void WarnOfLayers(ImageSeries series, Job job)
    {
        string[] layers = [.. series.AllBands.Names.Except(series.WithoutLayers().AllBands.Names)];
        if (layers.Length > 0)
        {
            job.Warn(
                $"Left out, since they have no date: {Phrase.Quoted(layers)}. Give them beside the composite, where they are layers."
            );
        }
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
