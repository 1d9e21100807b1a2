using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Series;

namespace SidecarRs.Geo.Samples;

/// <summary>Finds places that were visited on several dates. An image shows only one of those visits.</summary>
internal static class RepeatedVisits
{
    // A few repeated places are slips or checks, and not the layout of the table.
    private const double NotableShare = 0.25;

    // If the next visit is less than this many times as far from the images' date, either may be the one that they show.
    private const double ClearlyFarther = 1.5;

    // A visit that lies this long before the first image or after the last is of another season.
    private static readonly TimeSpan OtherSeason = TimeSpan.FromDays(150);

    /// <param name="features">The first value of each is its class or its measurement.</param>
    /// <returns>The features, with only the visit nearest to the images' date at each place, if that can be told.</returns>
    public static List<VectorFeature> KeepOne(
        List<VectorFeature> features,
        FeatureLayer layer,
        SampleSource samples,
        Job job
    )
    {
        // The seasons of the visits have been told apart already.
        if (samples.OnlyFeatures is not null)
        {
            return features;
        }

        features = LayerPoint.WithoutCopies(features, layer, samples.Source, job);
        var filled = features.Where(feature => !feature.Shape.IsEmpty && feature.Values is [{ Length: > 0 }, ..]);
        VectorFeature[][] places = [.. filled.GroupBy(PlaceOf).Select(visits => visits.ToArray())];
        var changing = Array.FindAll(places, visits => visits.DistinctBy(visit => visit.Values[0]).Count() > 1);
        var repeated = Array.FindAll(places, visits => visits.Length > 1);
        if (changing.Length == 0 || repeated.Length < NotableShare * places.Length)
        {
            return features;
        }

        string found =
            $"In '{samples.Source.Name}', {Phrase.Count(changing.Length, "place has", "places have")} several values";
        if (FindDates(layer, repeated, job) is not var (field, dateOf))
        {
            job.Warn($"{found}, and all were used. If they are of different dates or depths, filter the rows to one.");
            return features;
        }

        if (samples.ImageDates.Count == 0)
        {
            job.Suspect(
                $"{found} of different dates, in '{field}', but an image shows only one of them. Filter the rows to the image's date, or give that date in 'dates'."
            );
            return features;
        }

        var middle = samples.ImageDates[0] + ((samples.ImageDates[^1] - samples.ImageDates[0]) / 2);
        TimeSpan Away(VectorFeature visit) =>
            dateOf[visit.Id] is { } date ? (date - middle).Duration() : TimeSpan.MaxValue;

        bool IsOpen(VectorFeature[] visits) =>
            visits.Select(Away).Distinct().Order().ToArray() is [var nearest, var next, ..]
            && next / ClearlyFarther < nearest;

        if (2 * changing.Count(IsOpen) > changing.Length)
        {
            job.Suspect(
                $"{found} of different dates, in '{field}', and none is clearly the nearest to {Dates.Format(middle)}. Filter the rows to those that the images show."
            );
            return features;
        }

        var others = repeated
            .SelectMany(visits => visits.Where(visit => Away(visit) > visits.Min(Away)))
            .Select(visit => visit.Id)
            .ToHashSet();
        var kept = features.FindAll(feature => !others.Contains(feature.Id));
        var reach = samples.ImageDates[^1] - middle + OtherSeason;
        int ofOtherYears = kept.Count(visit => dateOf[visit.Id] is not null && Away(visit) >= reach);
        string doubt =
            ofOtherYears > 0
                ? $" Of the rows used, {ofOtherYears:N0} are of another season; filter them out if the ground may have changed."
                : "";
        bool spansYears = (samples.ImageDates[^1] - samples.ImageDates[0]).TotalDays > 550;
        string severalYears = spansYears
            ? " To learn from each year's own samples, give 'date-field' to 'train' or 'train-regressor'."
            : "";
        job.Guess(
            $"{found} of different dates, in '{field}'. The visit nearest to {Dates.Format(middle)} was used, and {Phrase.Count(others.Count, "other row")} left out.{doubt}{severalYears}"
        );
        return kept;
    }

    private static (double, double, int) PlaceOf(VectorFeature feature)
    {
        var parts = feature.Shape.Parts;
        return (parts.Sum(part => part.X.Sum()), parts.Sum(part => part.Y.Sum()), parts.Sum(part => part.Count));
    }

    /// <summary>Two fields of dates, of which one is always the later, give a period. That stands for its middle.</summary>
    private static (string Field, Dictionary<long, DateTime?> DateOf)? FindDates(
        FeatureLayer layer,
        VectorFeature[][] repeated,
        Job job
    )
    {
        var fields = FieldsOfDates(layer, repeated, job).ToArray();
        if (fields is not [var (first, starts), var (second, ends)] || starts.Keys.Any(id => ends[id] <= starts[id]))
        {
            return fields.Length > 0 ? fields[0] : null;
        }

        var middles = starts.ToDictionary(
            start => start.Key,
            start => start.Value + ((ends[start.Key] - start.Value) / 2) ?? start.Value
        );
        return ($"{first}' to '{second}", middles);
    }

    /// <summary>Finds the fields of dates or years that tell the visits apart.</summary>
    private static IEnumerable<(string Field, Dictionary<long, DateTime?> DateOf)> FieldsOfDates(
        FeatureLayer layer,
        VectorFeature[][] repeated,
        Job job
    )
    {
        var rows = layer.Read([.. Enumerable.Range(0, layer.Fields.Length)], job.Silent());
        foreach (var (field, name) in layer.Fields.Index())
        {
            var dateOf = SampleDates.Of(rows, field).ToDictionary(row => row.Key, row => row.Value?.Date);
            int toldApart = repeated.Count(visits =>
                visits.Select(visit => dateOf[visit.Id]).OfType<DateTime>().Distinct().Count() > 1
            );
            bool holdsDates =
                dateOf.Values.Count(date => date is not null) > 0.9 * rows.Count(row => row.Values[field].Length > 0);
            if (holdsDates && 2 * toldApart > repeated.Length)
            {
                yield return (name, dateOf);
            }
        }
    }
}
