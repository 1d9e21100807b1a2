namespace SidecarRs.Methods.Accuracy;

public sealed record Interval(double Low, double High)
{
    public double[] ToArray() => [Low, High];

    /// <param name="rising">Must keep the order of its arguments.</param>
    public Interval Map(Func<double, double> rising) => new(rising(Low), rising(High));

    /// <summary>Widens the interval as far as is needed to hold a value.</summary>
    public Interval Including(double value) => new(Math.Min(Low, value), Math.Max(High, value));
}

/// <summary>One group's part in a share: so many hits of so many samples. Either may be weighted.</summary>
public readonly record struct Tally(double Hits, double Total);

/// <summary>
/// A share, such as an accuracy, of samples that come in groups. The samples of a group tend to be right or wrong
/// together, so the evidence is the groups, and not the samples.
/// </summary>
/// <remarks>
/// The variance is that of a ratio under cluster sampling (Cochran 1977, chapter 9). To the groups that were seen, half
/// a group that is all wrong and half a group that is all right are added, so that a perfect score still leaves room
/// for error. The interval comes from the beta distribution with that mean and variance. For groups of one sample it
/// is exactly Jeffreys' interval (Brown, Cai and DasGupta 2001).
/// </remarks>
/// <param name="Value">What was observed.</param>
/// <param name="Mean">This includes the added halves.</param>
public sealed record GroupedShare(double Value, double Mean, double Variance, int Groups)
{
    /// <summary>With fewer groups, nothing can be said of how groups differ.</summary>
    public const int FewestGroups = 3;

    private const double AddedGroups = 0.5;

    // Keeps the beta distribution proper where the variance has been raised to its very limit.
    private const double LeastEvidence = 1;

    /// <summary>Measures a share from its groups. It gives null if no group has a sample.</summary>
    public static GroupedShare? Of(IEnumerable<Tally> groups) =>
        Of(
            [
                [.. groups],
            ],
            isStratified: false
        );

    /// <summary>Measures a share from a stratified sample, in which only the differences within a stratum are chance.</summary>
    public static GroupedShare? OfStrata(Tally[][] strata) => Of(strata, isStratified: true);

    /// <summary>The variance of Σ (hits − share · total) under stratified sampling.</summary>
    /// <returns>The variance, or NaN if a stratum has a single group.</returns>
    public static double VarianceWithinStrata(Tally[][] strata, double share)
    {
        double variance = 0;
        foreach (var groups in strata)
        {
            double[] residuals = Array.ConvertAll(groups, group => group.Hits - (share * group.Total));
            double mean = residuals.Average();
            variance +=
                residuals.Sum(residual => (residual - mean) * (residual - mean)) * groups.Length / (groups.Length - 1);
        }

        return variance;
    }

    /// <summary>Gives the share's interval, or null if the groups are too few to tell.</summary>
    public Interval? Interval()
    {
        if (Groups < FewestGroups)
        {
            return null;
        }

        double evidence = Math.Max(LeastEvidence, (Mean * (1 - Mean) / Variance) - 1);
        double Quantile(double chance) => Jeffreys.Quantile(Mean * evidence, (1 - Mean) * evidence, chance);
        return new Interval(Quantile(0.025), Quantile(0.975)).Including(Value);
    }

    public GroupedShare WithVarianceTimes(double factor) => this with { Variance = Variance * factor };

    private static GroupedShare? Of(Tally[][] strata, bool isStratified)
    {
        Tally[] groups = [.. strata.SelectMany(stratum => stratum).Where(group => group.Total > 0)];
        if (groups.Length == 0)
        {
            return null;
        }

        double hits = groups.Sum(group => group.Hits);
        double total = groups.Sum(group => group.Total);

        // The size of the group that a random sample is in. Large groups count for more in it, as they do in the share.
        double addedSize = groups.Sum(group => group.Total * group.Total) / total;
        double totalWithAdded = total + (2 * AddedGroups * addedSize);
        double mean = (hits + (AddedGroups * addedSize)) / totalWithAdded;

        double ofSeen = isStratified ? VarianceWithinStrata(strata, mean) : double.NaN;
        if (double.IsNaN(ofSeen))
        {
            ofSeen = groups.Sum(group => Math.Pow(group.Hits - (mean * group.Total), 2));
        }

        double ofAdded = AddedGroups * addedSize * addedSize * ((mean * mean) + ((1 - mean) * (1 - mean)));
        double variance = (ofSeen + ofAdded) / (totalWithAdded * (totalWithAdded + addedSize));
        return new GroupedShare(hits / total, mean, variance, groups.Length);
    }
}
