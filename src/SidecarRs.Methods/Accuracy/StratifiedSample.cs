namespace SidecarRs.Methods.Accuracy;

/// <param name="Value">This is null if it is undefined.</param>
/// <param name="Margin">This is 1.96 standard errors, as Olofsson et al. give it. It is null if the samples are too few.</param>
/// <param name="Interval">This is a 95% interval that also holds for very small and very large shares.</param>
public sealed record Estimate(double? Value, double? Margin, Interval? Interval)
{
    /// <summary>If points were skipped, these are the lowest and the highest value that their true classes could give.</summary>
    public Interval? Bounds { get; init; }
}

/// <summary>One point of a probability sample.</summary>
/// <param name="Group">Points with the same number were not drawn independently.</param>
/// <param name="Mapped">This is its class on the map. It is negative if its place is not known.</param>
/// <param name="Reference">This is its true class. It is negative if the point was skipped.</param>
public readonly record struct SurveyedPoint(int Stratum, int Group, int Mapped, int Reference)
{
    /// <summary>It stands for this many times the area of an average point of its stratum.</summary>
    public double RelativeWeight { get; init; } = 1;

    public bool IsSkipped => Reference < 0;

    public bool IsRight => !IsSkipped && Mapped == Reference;
}

/// <param name="Area">This may be in any unit.</param>
/// <param name="Size">So many points were drawn in the whole stratum.</param>
public readonly record struct SampledStratum(double Area, double Size)
{
    /// <summary>So many of those points were deleted, so that neither their places nor their classes are known.</summary>
    public int Deleted { get; init; }
}

/// <summary>
/// Those points of a stratified random sample that lie in a domain, such as a district. Each stands for its stratum's area
/// over the stratum's full sample size (Stehman 2014). The points outside the domain stay in the sample, and count as zero
/// (Cochran 1977, section 5A.14). If the strata are the map's classes and the domain is the map, that is Olofsson et al. 2014.
/// </summary>
public sealed class StratifiedSample
{
    /// <summary>Half the width of a 95% interval, in standard errors.</summary>
    public const double Z95 = 1.96;

    private readonly (SampledStratum Stratum, SurveyedPoint[][] Groups)[] members;
    private readonly Dictionary<(double Hits, double Count), Interval> knownIntervals = [];

    public StratifiedSample(IEnumerable<SurveyedPoint> points, SampledStratum[] strata)
    {
        var byStratum = points.ToLookup(point => point.Stratum);
        SurveyedPoint[][] GroupsOf(int stratum) =>
            [.. byStratum[stratum].GroupBy(point => point.Group).Select(group => group.ToArray())];

        var sampled = strata.Index().Where(one => one.Item is { Area: > 0, Size: > 0 });
        members = [.. sampled.Select(one => (one.Item, GroupsOf(one.Index)))];
    }

    /// <summary>Gives the area that the counted points stand for.</summary>
    public double Area(Func<SurveyedPoint, bool> counts) =>
        members.Sum(one => one.Groups.Sum(group => WeightOf(group, counts)) * one.Stratum.Area / one.Stratum.Size);

    /// <summary>Estimates the area of the ground that is like the counted points.</summary>
    /// <remarks>
    /// A stratum in which no such point was seen adds nothing to the standard error, although it may hide much of a rare class.
    /// So the interval is made from each stratum's own interval. Their distances from the estimate are added as squares, on each
    /// side by itself (the method of variance estimates recovery; Zou, Huang and Zhang 2009).
    /// </remarks>
    public Estimate Total(Func<SurveyedPoint, bool> counts)
    {
        double total = 0;
        double variance = 0;
        double squaredBelow = 0;
        double squaredAbove = 0;
        foreach (var (stratum, groups) in members)
        {
            var (share, varianceOfShare, interval) = ShareOfStratum(stratum, groups, counts);
            total += stratum.Area * share;
            variance += stratum.Area * stratum.Area * varianceOfShare;
            squaredBelow += Math.Pow(stratum.Area * (share - interval.Low), 2);
            squaredAbove += Math.Pow(stratum.Area * (interval.High - share), 2);
        }

        double low = Math.Max(0, total - Math.Sqrt(squaredBelow));
        double high = total + Math.Sqrt(squaredAbove);
        return WithMargin(total, Math.Sqrt(variance), new Interval(low, high));
    }

    /// <summary>Estimates the share of hits in the ground that is like the counted points.</summary>
    public Estimate Share(Func<SurveyedPoint, bool> isHit, Func<SurveyedPoint, bool> counts)
    {
        Tally[] TalliesOf(SampledStratum stratum, SurveyedPoint[][] groups)
        {
            double weight = stratum.Area / stratum.Size;
            var inside = groups.Select(group => new Tally(
                weight * WeightOf(group, point => counts(point) && isHit(point)),
                weight * WeightOf(group, counts)
            ));
            int outside = (int)Math.Round(PointsOutside(stratum, groups));
            return [.. inside, .. new Tally[outside]];
        }

        var tallies = Array.ConvertAll(members, one => TalliesOf(one.Stratum, one.Groups));
        tallies = Array.FindAll(tallies, ofStratum => ofStratum.Length > 0);
        if (GroupedShare.OfStrata(tallies) is not { } share)
        {
            return new Estimate(null, null, null);
        }

        double standardError = Math.Sqrt(GroupedShare.VarianceWithinStrata(tallies, share.Value)) / Area(counts);
        return share.Interval() is { } interval
            ? WithMargin(share.Value, standardError, interval)
            : new Estimate(share.Value, null, null);
    }

    /// <param name="standardError">This is NaN if a stratum has a single group.</param>
    private static Estimate WithMargin(double value, double standardError, Interval interval)
    {
        if (double.IsNaN(standardError))
        {
            return new Estimate(value, null, interval);
        }

        // Where no point differs from the others of its stratum the formula gives 0, which no sample can justify.
        double farthest = Math.Max(value - interval.Low, interval.High - value);
        bool hasCollapsed = standardError < 1e-6 * farthest;
        return new Estimate(value, hasCollapsed ? farthest : Z95 * standardError, interval);
    }

    private static double WeightOf(SurveyedPoint[] group, Func<SurveyedPoint, bool> counts) =>
        group.Sum(point => counts(point) ? point.RelativeWeight : 0);

    private static double PointsOutside(SampledStratum stratum, SurveyedPoint[][] groups)
    {
        double outside = stratum.Size - groups.Sum(group => WeightOf(group, _ => true));
        return outside > 1e-6 ? outside : 0;
    }

    private (double Share, double Variance, Interval Interval) ShareOfStratum(
        SampledStratum stratum,
        SurveyedPoint[][] groups,
        Func<SurveyedPoint, bool> counts
    )
    {
        var tallies = Array.ConvertAll(groups, group => new Tally(WeightOf(group, counts), WeightOf(group, _ => true)));
        double outside = PointsOutside(stratum, groups);
        double share = tallies.Sum(group => group.Hits) / stratum.Size;

        // For single points this is share · (1 − share) / (size − 1).
        double groupCount = groups.Length + outside;
        double squaredResiduals = tallies.Sum(group => Math.Pow(group.Hits - (share * group.Total), 2));
        squaredResiduals += outside * share * share;
        double correction = groupCount > 1 ? groupCount / (groupCount - 1) : double.NaN;
        double variance = correction * squaredResiduals / (stratum.Size * stratum.Size);

        // Groups and unequal weights are worth fewer independent points (Kish 1965).
        double squaredSizes = tallies.Sum(group => group.Total * group.Total) + outside;
        double effectiveSize = stratum.Size * stratum.Size / squaredSizes;
        var key = (Hits: share * effectiveSize, Count: effectiveSize);
        if (!knownIntervals.TryGetValue(key, out var interval))
        {
            interval = knownIntervals[key] = Jeffreys.Interval(key.Hits, key.Count);
        }

        return (share, variance, interval);
    }
}
