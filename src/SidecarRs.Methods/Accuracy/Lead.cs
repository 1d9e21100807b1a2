using MathNet.Numerics.Distributions;
using SidecarRs.Methods.Statistics;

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
    /// <summary>Allows for skipped points. A winner must win whether all of them favour the second method, or the first.</summary>
    public Lead Between(Lead lowest, Lead highest)
    {
        var winner = lowest.Winner == highest.Winner ? lowest.Winner : Winner.Neither;
        double p = lowest.Value * highest.Value > 0 ? Math.Max(lowest.P, highest.P) : 1;
        var interval =
            lowest.Interval is null || highest.Interval is null
                ? null
                : new Interval(lowest.Interval.Low, highest.Interval.High).Including(Value);
        return new Lead(Value, interval, p, winner);
    }
}

/// <summary>Compares two methods group by group, with the <see cref="SignFlipTest"/>.</summary>
public sealed record PairedTest
{
    // Even if all favour one side, fewer groups could do so by the toss of a coin more often than 1 time in 20.
    private const int FewestGroups = 6;

    /// <summary>A winner may be named this often where there is none.</summary>
    public double Level { get; init; } = 0.05;

    /// <summary>The difference's variance is this many times that of independent groups.</summary>
    public double Inflation { get; init; } = 1;

    /// <summary>A thinly sampled stratum may hide a difference of this size, although none of its points shows one.</summary>
    public double Unseen { get; init; }

    /// <param name="groups">For each group, the hits are the first method's less the second's.</param>
    public Lead Run(Tally[] groups)
    {
        double total = groups.Sum(group => group.Total);
        double value = total > 0 ? groups.Sum(group => group.Hits) / total : 0;
        double p = SignFlipTest.P(groups.Select(group => group.Hits), Inflation);
        if (groups.Length < GroupedShare.FewestGroups)
        {
            return new Lead(value, null, p, Winner.TooFewToTell);
        }

        // This is the variance of a ratio under cluster sampling (Cochran 1977, chapter 9).
        double squaredResiduals = groups.Sum(group => Math.Pow(group.Hits - (value * group.Total), 2));
        double variance = Inflation * squaredResiduals * groups.Length / (groups.Length - 1) / (total * total);
        double t = StudentT.InvCDF(0, 1, groups.Length - 1, 1 - (Level / 2));
        double margin = Math.Sqrt((t * t * variance) + (Unseen * Unseen));

        // Flipping signs knows only of the points that differ, so what they cannot show must be ruled out too.
        if (Unseen > 0 && value != 0)
        {
            double standardErrors = t * Math.Abs(value) / margin;
            p = Math.Max(p, 2 * StudentT.CDF(0, 1, groups.Length - 1, -standardErrors));
        }

        var interval = new Interval(Math.Max(-1, value - margin), Math.Min(1, value + margin));
        if (groups.Length < FewestGroups || p >= Level)
        {
            var outcome = groups.Length < FewestGroups ? Winner.TooFewToTell : Winner.Neither;
            return new Lead(value, interval.Including(0), p, outcome);
        }

        // The test is exact and the interval is not, so the interval gives way.
        return value > 0
            ? new Lead(value, interval with { Low = Math.Max(0, interval.Low) }, p, Winner.First)
            : new Lead(value, interval with { High = Math.Min(0, interval.High) }, p, Winner.Second);
    }
}
