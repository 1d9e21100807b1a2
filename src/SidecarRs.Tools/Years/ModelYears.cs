using SidecarRs.Geo.Images;
using SidecarRs.Geo.Series;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Series;
using SidecarRs.Tools.Mapping;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Years;

/// <summary>One year of a series, with the model on it.</summary>
internal sealed record ModelYear(string Name, AppliedModel<int> Applied);

/// <summary>Cuts a series into the years that a model can map.</summary>
internal static class ModelYears
{
    private const int LongestSeason = 366;

    public static ModelYear[] Of(Model<int> model, ImageSeries series, YearStart? given, AdaptChoice adapt, Job job)
    {
        if (!series.AllBands.IsDated)
        {
            throw new InputException(
                "dates",
                "not every image has a date, so they cannot be sorted into years; give one for each."
            );
        }

        var start = given ?? StartFor(model.Features, job);
        var periods = start.YearsOver(series.AllBands.Times[0].Date!.Value, series.AllBands.Times[^1].Date!.Value);
        var seasons = periods.Select(period => (Period: period, Images: series.During(period))).ToArray();
        var features = WithDates(model.Features, seasons.Select(season => season.Images).OfType<ImageSeries>(), job);
        var (first, last) = (features.Times[0].Date!.Value, features.Times[^1].Date!.Value);
        if (start.YearOf(first) != start.YearOf(last))
        {
            throw (last - first).TotalDays >= LongestSeason
                ? new InputException(
                    "model",
                    "it has learnt from more than one year of dates; train it on one season, or on several with 'date-field'."
                )
                : new InputException(
                    "season-start",
                    $"it cuts through the model's season, from {Dates.Format(first)} to {Dates.Format(last)}; give an earlier day, or leave it out."
                );
        }

        string NameOf(Period year)
        {
            int later = year.Start.Year - start.YearOf(first).Start.Year;
            return YearStart.NameOf(new Period(first.AddYears(later), last.AddYears(later).AddDays(1)));
        }

        var covered = Array.FindAll(seasons, season => season.Images is { } images && Covers(images, features));
        if (covered.Length < 2)
        {
            throw new InputException(
                "input",
                $"the series is too short: it covers the model's season, from {first:MM-dd} to {last:MM-dd}, in {Phrase.Count(covered.Length, "year")}; give at least 2 years, or map one with 'classify'."
            );
        }

        if (covered.Length < seasons.Length)
        {
            job.Warn(
                $"Not mapped, since the images cover too little of the model's season: {Phrase.List(seasons.Except(covered).Select(season => NameOf(season.Period)))}."
            );
        }

        var dated = model with { Features = features };
        ModelYear Apply(string name, ImageSeries images) =>
            new(name, new AppliedModel<int>(dated, images, adapt, job.Saying($"In {name}: "), fillsGaps: true));
        return Array.ConvertAll(covered, season => Apply(NameOf(season.Period), season.Images!));
    }

    /// <summary>A model of one date takes a year's only image, whatever its day is.</summary>
    private static bool Covers(ImageSeries season, FeatureSet features) =>
        (season.AllBands.Times.Count == 1 && features.Times.Count == 1)
        || SeasonShift.Find(features, season.AllBands) is not null;

    private static YearStart StartFor(FeatureSet features, Job job)
    {
        if (!features.IsDated)
        {
            return YearStart.NewYear;
        }

        var (first, last) = (features.Times[0].Date!.Value, features.Times[^1].Date!.Value);
        var start = YearStart.Of(first - ((first - last.AddYears(-1)) / 2));
        job.Assume($"Each year was taken to begin on {start.Month:00}-{start.Day:00}, outside the model's season.");
        return start;
    }

    /// <summary>A model that knows only the order of its dates takes those of the first year that has as many.</summary>
    private static FeatureSet WithDates(FeatureSet features, IEnumerable<ImageSeries> seasons, Job job)
    {
        if (features.IsDated)
        {
            return features;
        }

        var times = seasons
            .Select(season => season.AllBands.Times)
            .FirstOrDefault(times => times.Count == features.Times.Count)
            ?? throw new InputException(
                "season-start",
                $"the model does not know its dates, and no year has its {Phrase.Count(features.Times.Count, "image")}; give the day on which its season begins, or train it with 'dates'."
            );
        if (times.Count > 1)
        {
            job.Guess(
                $"The model does not know its dates, so they were taken to be those from {times[0].Label} to {times[^1].Label}; check that its season begins then, or give 'season-start'."
            );
        }

        return features with
        {
            Times = times,
        };
    }
}
