using SidecarRs.Methods.Features;

namespace SidecarRs.Methods.Series;

/// <summary>Moves the dates that features need by whole years, onto the season that another series covers.</summary>
public sealed class SeasonShift
{
    // Dates that are further apart show another stage of growth.
    private const double SeasonDays = 31;

    // A season of which more is missing is not the same season.
    private const double MostMissingShare = 1.0 / 3;

    private readonly FeatureSet wanted;
    private readonly DateTime[] offered;
    private readonly int years;

    private SeasonShift(FeatureSet wanted, DateTime[] offered, int years)
    {
        this.wanted = wanted;
        this.offered = offered;
        this.years = years;
    }

    /// <summary>The steps of the features that need one.</summary>
    public int[] Needed => StepMatcher.StepsOf(wanted);

    /// <summary>Finds the year that covers the dates best, and of equal ones the nearest. It gives null if none covers enough.</summary>
    public static SeasonShift? Find(FeatureSet wanted, FeatureSet offered)
    {
        if (!wanted.IsDated || !offered.IsDated)
        {
            return null;
        }

        DateTime[] dates = [.. offered.Times.Select(time => time.Date!.Value)];
        int first = dates[0].Year - wanted.Times[^1].Date!.Value.Year - 1;
        int last = dates[^1].Year - wanted.Times[0].Date!.Value.Year + 1;
        var shifts = Enumerable.Range(first, last - first + 1).Select(years => new SeasonShift(wanted, dates, years));
        var best = shifts.MinBy(shift =>
            (
                shift.Beyond(InterpolatedFeature.LongestHold).Length,
                shift.Beyond(SeasonDays).Length,
                Math.Abs(shift.years)
            )
        )!;
        return best.Beyond(InterpolatedFeature.LongestHold).Length <= MostMissingShare * best.Needed.Length
            ? best
            : null;
    }

    /// <summary>Lists the offered steps that may serve a needed one, each with its days after that one's date.</summary>
    public (int Step, double Days)[] Around(int step)
    {
        var all = offered.Select((date, index) => (Step: index, Days: (date.Date - DateOf(step)).TotalDays)).ToArray();
        var near = Array.FindAll(all, one => Math.Abs(one.Days) < InterpolatedFeature.LongestGap);
        return near.Length > 0 ? near : [all.MinBy(one => Math.Abs(one.Days))];
    }

    public void Announce(Job job)
    {
        string span = $"{DateOf(Needed[0]):yyyy-MM-dd} to {DateOf(Needed[^1]):yyyy-MM-dd}";
        string used =
            $"The images were interpolated in time to the {Phrase.Count(Needed.Length, "day")} of the season that the features need, from {span}.";
        bool holdsOtherYears =
            (offered[^1] - offered[0]).TotalDays > (DateOf(Needed[^1]) - DateOf(Needed[0])).TotalDays + 365;
        if (holdsOtherYears)
        {
            job.Guess($"{used} The other years were not used; for a map of each, use 'map-years'.");
        }
        else
        {
            job.Assume(used);
        }

        if (Beyond(SeasonDays) is { Length: > 0 } unseen)
        {
            string dates = Phrase.List(unseen.Select(step => $"{DateOf(step):yyyy-MM-dd}"));
            job.Suspect(
                $"No image lies within {SeasonDays} days of {dates}, so the values there are guesses or missing; add images of that time of year."
            );
        }
    }

    private DateTime DateOf(int step) => wanted.Times[step].Date!.Value.Date.AddYears(years);

    /// <summary>Lists the needed steps that have no image within so many days.</summary>
    private int[] Beyond(double days) =>
        Array.FindAll(Needed, step => offered.All(date => Math.Abs((date.Date - DateOf(step)).TotalDays) > days));
}
