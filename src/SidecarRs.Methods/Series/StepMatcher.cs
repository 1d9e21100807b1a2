using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Features;

namespace SidecarRs.Methods.Series;

/// <summary>Finds, for each date that features need, the date of another series that stands for it.</summary>
public static class StepMatcher
{
    // Half of Landsat's revisit, and of a MODIS composite.
    private const double NearDays = 8;

    // Dates that are further apart in the year show another stage of growth.
    private const double SeasonDays = 31;

    private const int DaysInYear = 365;

    /// <summary>
    /// The very same dates if all are offered. Otherwise a series of the same length is taken in its order, and any
    /// other by the time of year.
    /// </summary>
    /// <param name="parameter">This parameter is blamed if a date is lacking.</param>
    /// <returns>The offered step for each step that is needed.</returns>
    public static Dictionary<int, int> Match(FeatureSet wanted, FeatureSet offered, string parameter, Job job)
    {
        int[] needed = StepsOf(wanted);
        bool datesMatter = wanted.IsDated && offered.IsDated && wanted.Times.Count > 1;
        List<TimeStep> offeredTimes = [.. offered.Times];
        if (datesMatter && needed.All(step => offeredTimes.Contains(wanted.Times[step])))
        {
            return needed.ToDictionary(step => step, step => offeredTimes.IndexOf(wanted.Times[step]));
        }

        if (wanted.Times.Count == offered.Times.Count)
        {
            if (datesMatter)
            {
                WarnOfAnotherSeason(needed, wanted.Times, offered.Times, job);
            }

            return needed.ToDictionary(step => step);
        }

        if (!datesMatter)
        {
            throw new InputException(
                parameter,
                $"the features need {Phrase.Count(wanted.Times.Count, "image")}, not {offered.Times.Count}; "
                    + "give one image per date, in the same order."
            );
        }

        return MatchByTimeOfYear(needed, wanted.Times, offered.Times, parameter, job);
    }

    public static int[] StepsOf(FeatureSet features) =>
        [.. features.Features.SelectMany(feature => feature.Steps).Distinct().Order()];

    /// <summary>Tells whether two series with dates have, for each date that is needed, one within a few days in the year.</summary>
    public static bool HasEveryDate(FeatureSet wanted, FeatureSet offered)
    {
        int[] needed = StepsOf(wanted);
        if (needed.All(step => offered.Times.Contains(wanted.Times[step])))
        {
            return true;
        }

        if (wanted.Times.Count == offered.Times.Count)
        {
            return needed.All(step => DaysApartInYear(wanted.Times[step], offered.Times[step]) <= NearDays);
        }

        int[] nearest = Array.ConvertAll(needed, step => NearestInYear(wanted.Times[step], offered.Times) ?? -1);
        bool IsInOneSeason((int First, int Second) pair) =>
            YearsApart(wanted.Times[pair.First], offered.Times[pair.Second])
            == YearsApart(wanted.Times[needed[0]], offered.Times[nearest[0]]);
        return nearest.Prepend(-1).Zip(nearest).All(pair => pair.First < pair.Second)
            && needed.Zip(nearest).All(IsInOneSeason);
    }

    private static void WarnOfAnotherSeason(
        int[] needed,
        IReadOnlyList<TimeStep> wanted,
        IReadOnlyList<TimeStep> offered,
        Job job
    )
    {
        foreach (int step in needed)
        {
            if (DaysApartInYear(wanted[step], offered[step]) > SeasonDays)
            {
                job.Warn(
                    $"{offered[step].Label} stands for {wanted[step].Label}, which is another time of year; "
                        + "check that the images cover the same season."
                );
                return;
            }
        }
    }

    /// <summary>Each date needs one of its own, and they must come in the same order.</summary>
    private static Dictionary<int, int> MatchByTimeOfYear(
        int[] needed,
        IReadOnlyList<TimeStep> wanted,
        IReadOnlyList<TimeStep> offered,
        string parameter,
        Job job
    )
    {
        var matches = new Dictionary<int, int>();
        int previous = -1;
        foreach (int step in needed)
        {
            if (NearestInYear(wanted[step], offered) is not int match || match <= previous)
            {
                string neededDates = Phrase.List(needed.Select(other => wanted[other].Label));
                string offeredDates = Phrase.List(offered.Select(time => time.Label));
                throw new InputException(
                    parameter,
                    $"the features need the dates {neededDates}, but the input has {offeredDates}; "
                        + "give images of that season, in any year."
                );
            }

            matches[step] = match;
            previous = match;
        }

        var substitutions = needed.Select(step => $"{offered[matches[step]].Label} for {wanted[step].Label}");
        job.Log($"Dates: {Phrase.List(substitutions)}.");
        return matches;
    }

    /// <summary>Finds the nearest step of the nearest year, among the steps at about this time of year.</summary>
    private static int? NearestInYear(TimeStep time, IReadOnlyList<TimeStep> offered)
    {
        int[] near =
        [
            .. Enumerable.Range(0, offered.Count).Where(step => DaysApartInYear(time, offered[step]) <= NearDays),
        ];
        if (near.Length == 0)
        {
            return null;
        }

        return near.MinBy(step => (YearsApart(time, offered[step]), DaysApartInYear(time, offered[step])));
    }

    private static double YearsApart(TimeStep a, TimeStep b)
    {
        double days = Math.Abs((a.Date!.Value - b.Date!.Value).TotalDays);
        return Math.Round(days / DaysInYear);
    }

    /// <summary>The shorter way round, so the end of December is near the start of January.</summary>
    private static int DaysApartInYear(TimeStep a, TimeStep b)
    {
        int days = Math.Abs(a.Date!.Value.DayOfYear - b.Date!.Value.DayOfYear);
        return Math.Min(days, DaysInYear - days);
    }
}
