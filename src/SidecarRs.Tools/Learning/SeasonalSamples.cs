using SidecarRs.Geo.Images;
using SidecarRs.Geo.Samples;
using SidecarRs.Geo.Series;
using SidecarRs.Methods.Features;
using SidecarRs.Tools.Inputs;

namespace SidecarRs.Tools.Learning;

/// <summary>Reads each sample on the season or scene that its date names, with the same features on all.</summary>
internal sealed class SeasonalSamples<TTarget>
{
    // A sample that lies farther in time from every scene does not belong to one.
    private const double FarthestSceneDays = 183;

    private readonly SampleReader<TTarget> reader;
    private readonly Field dateField;
    private readonly YearStart? start;
    private readonly Season[] seasons;

    public SeasonalSamples(
        SampleReader<TTarget> reader,
        SampleOptions options,
        SeasonOptions given,
        FeatureSet? features,
        Job job
    )
    {
        if (options.Table is not null)
        {
            throw new InputException(
                "date-field",
                "it pairs samples with images, and a table has its values already; to hold out whole years, give their column as 'group-field'."
            );
        }

        this.reader = reader;
        dateField = given.DateField!;
        start = YearStart.Parse(given.SeasonStart);
        var images = (options with { Reading = options.Reading.ForDates() }).OpenImages(features, job);
        if (!images.AllBands.IsDated)
        {
            throw new InputException(
                "dates",
                "not every image has a date, so the samples cannot be paired with them; give one for each."
            );
        }

        DateTime[] days = [.. images.AllBands.Times.Select(time => time.Date!.Value.Date).Distinct()];
        var periods = start?.YearsOver(days[0], days[^1])
            ?? Array.ConvertAll(days, day => new Period(day, day.AddDays(1)));
        Season? Of(Period period) =>
            images.During(period) is { } during
                ? new Season(start is null ? Dates.Format(period.Start) : YearStart.NameOf(period), period, during)
                : null;
        seasons = [.. periods.Select(Of).OfType<Season>()];

        var used = Sort(options.Samples!, job.Silent()).Select(season => season.Season).ToArray();
        bool IsNearAUsedOne(Season scene) =>
            used.Any(other => Math.Abs((other.Days.Start - scene.Days.Start).TotalDays) < FarthestSceneDays);
        if (start is null && seasons.Except(used).Count(IsNearAUsedOne) > used.Length)
        {
            throw new InputException(
                "season-start",
                $"only {used.Length} of the {seasons.Length} dates have samples; give the day on which each season begins, as in 09-01, or only the scenes that have samples."
            );
        }

        // The season with the most dates gives the features their days.
        var fullest = used.MaxBy(season => season.Images.AllBands.Times.Count)!;
        Features = ImageOptions
            .Bind(fullest.Images, features, options.Bands, options.Categories, job)
            .RememberingItsImages();
        Others = [.. used.Where(season => season != fullest).Select(season => season.Images)];
    }

    public BoundFeatures Features { get; }

    /// <summary>These seasons have training samples too.</summary>
    public ImageSeries[] Others { get; }

    /// <param name="features">These are the features of <see cref="Features"/>, or some of them.</param>
    public LabelledSamples<TTarget> Read(SampleSource source, FeatureSet features, Job job)
    {
        var sorted = Sort(source.Source, job);
        (string, LabelledSamples<TTarget>) ReadSeason((Season Season, HashSet<long> Ids) one, int index)
        {
            var ofSeason = job.Step(index, sorted.Length).Saying($"In {one.Season.Name}: ");
            var images = one.Season.Images;
            var bound = images == Features.Images ? images.BindOwn(features) : images.Bind(features, ofSeason);
            var samples = reader.FromImages(
                bound,
                source with
                {
                    OnlyFeatures = one.Ids,
                    Most = source.Most / sorted.Length,
                },
                ofSeason
            );
            job.Log($"{one.Season.Name}: {Phrase.Count(samples.Set.Count, "sample")}.");
            return (one.Season.Name, samples with { Features = features });
        }

        return JoinedSamples.OfSeasons([.. sorted.Select(ReadSeason)]);
    }

    /// <summary>Gives the seasons that have samples, each with the ids of its features.</summary>
    private (Season Season, HashSet<long> Ids)[] Sort(Source samples, Job job)
    {
        var dates = SampleDates.Read(samples, dateField, seasons[0].Images.Grid, job);
        var bySeason = dates.ToLookup(sample => sample.Value is { } date ? SeasonOf(date) : null, sample => sample.Key);
        if (
            start is not null
            && dates.Count(sample => sample.Value is { } date && EndsItsSeason(date)) is > 0 and var late
        )
        {
            job.Guess(
                $"In '{samples.Name}', the last month of a season has {Phrase.Count(late, "sample")}. If such dates stand for the season that follows, give an earlier 'season-start'."
            );
        }

        var sorted = seasons
            .Where(season => bySeason.Contains(season))
            .Select(season => (season, bySeason[season].ToHashSet()))
            .ToArray();
        string names = Phrase.List(seasons.Select(season => season.Name));
        if (sorted.Length == 0)
        {
            throw new InputException(
                "date-field",
                $"no sample of '{samples.Name}' has a date in '{dateField.Name}' that belongs to the images of {names}; choose the field with their dates or years."
            );
        }

        if (bySeason[null].Count() is > 0 and var lost)
        {
            job.Warn(
                $"Left out of '{samples.Name}': {Phrase.Count(lost, "sample")} without a date in '{dateField.Name}' that belongs to the images of {names}."
            );
        }

        return sorted;
    }

    private bool EndsItsSeason(SampleDate sample) =>
        !sample.IsYear && SeasonOf(sample) is { } season && !season.Days.Contains(sample.Date.AddMonths(1));

    private Season? SeasonOf(SampleDate sample)
    {
        if (start is not null)
        {
            return Array.Find(seasons, season =>
                sample.IsYear ? season.Days.Start.Year == sample.Date.Year : season.Days.Contains(sample.Date)
            );
        }

        double DaysAway(Season scene) => Math.Abs((scene.Days.Start - sample.Date).TotalDays);
        var nearest = seasons.MinBy(DaysAway)!;
        return DaysAway(nearest) <= FarthestSceneDays ? nearest : null;
    }

    private sealed record Season(string Name, Period Days, ImageSeries Images);
}
