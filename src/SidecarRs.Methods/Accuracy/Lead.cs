using MathNet.Numerics.Distributions;

namespace SidecarRs.Methods.Accuracy;

public enum Winner
{
    TooFewToTell,

    /// <summary>The difference may be chance.</summary>
    Neither,
    First,
    Second,
}

/// <summary>How much more accurate one method is than another on the same samples, and whether that is more than chance.</summary>
/// <param name="Interval">This is null if the groups are too few.</param>
/// <param name="P">This is the two-sided p-value.</param>
public sealed record Lead(double Value, Interval? Interval, double P, Winner Winner)
{
    // Even if all favour one side, fewer groups could do so by the toss of a coin more often than 1 time in 20.
    private const int FewestDifferingGroups = 6;

    /// <summary>Scores a sample in a comparison: 1 if only the first method has it right, 0 if only the second has, and otherwise ½.</summary>
    public static double Score(double firstHit, double secondHit) => (1 + firstHit - secondHit) / 2;

    /// <param name="share">This is the mean of the samples' scores.</param>
    /// <param name="groups">The same scores, added up by group.</param>
    /// <param name="missRate">How often a winner may be named where there is none.</param>
    public static Lead Of(GroupedShare share, IEnumerable<Tally> groups, double missRate = 0.05)
    {
        static double AsLead(double score) => (2 * score) - 1;

        // The variance is itself estimated from the groups, so it is raised as Student's t exceeds the normal.
        double level = 1 - (missRate / 2);
        double widening = StudentT.InvCDF(0, 1, Math.Max(1, share.Groups - 1), level) / Normal.InvCDF(0, 1, level);
        share = share.WithVarianceTimes(widening * widening);

        var interval = share.Interval(missRate)?.Map(AsLead);
        double chanceOfNoLead = share.ChanceBelow(0.5);
        double p = 2 * Math.Min(chanceOfNoLead, 1 - chanceOfNoLead);
        int differing = groups.Count(group => Math.Abs((2 * group.Hits) - group.Total) > 1e-9 * group.Total);

        var winner = Winner.Neither;
        if (share.Groups < FewestDifferingGroups)
        {
            winner = Winner.TooFewToTell;
        }
        else if (differing >= FewestDifferingGroups && p < missRate)
        {
            winner = share.Value > 0.5 ? Winner.First : Winner.Second;
        }

        return new Lead(AsLead(share.Value), interval, p, winner);
    }

    /// <summary>
    /// The two-sided p-value of the exact form of McNemar's test (1947), from the counts of samples that only one of
    /// two maps has right. It holds only for independent samples of equal weight.
    /// </summary>
    public static double McNemar(int onlyFirst, int onlySecond)
    {
        if (onlyFirst == onlySecond)
        {
            return 1;
        }

        // If the maps are equally good, each of these samples favours either with probability ½.
        double oneSided = Binomial.CDF(0.5, onlyFirst + onlySecond, Math.Min(onlyFirst, onlySecond));
        return Math.Min(1, 2 * oneSided);
    }
}
