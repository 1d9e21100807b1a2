namespace SidecarRs.Methods.Accuracy;

/// <summary>
/// What a probability sample says of a map, or of one district of it: its accuracies, and its classes' true areas.
/// </summary>
/// <remarks>
/// Each estimate takes the skipped points to be like the labelled ones of their stratum. But analysts skip the hard points,
/// so each interval also reaches over the worst and the best that those points could be (Manski 1989).
/// </remarks>
public sealed class AreaEstimate
{
    private const int Unknown = -1;

    private readonly StratifiedSample labelled;

    // This is null if no point was skipped or deleted.
    private readonly StratifiedSample? withSkipped;
    private readonly int classCount;

    /// <param name="points">These are the points on the map, or in the district.</param>
    public AreaEstimate(SurveyedPoint[] points, SampledStratum[] strata, int classCount)
    {
        this.classCount = classCount;
        var byStratum = points.ToLookup(point => point.Stratum);
        var answered = new SampledStratum[strata.Length];
        var deleted = new List<SurveyedPoint>();
        foreach (var (index, stratum) in strata.Index())
        {
            double size = (stratum.Size - stratum.Deleted) * LabelledShare([.. byStratum[index]]);
            answered[index] = new SampledStratum(stratum.Area, size);
            var unknown = Enumerable.Range(0, stratum.Deleted);
            deleted.AddRange(unknown.Select(number => new SurveyedPoint(index, Group: ~number, Unknown, Unknown)));
        }

        labelled = new StratifiedSample(points.Where(point => !point.IsSkipped), answered);
        bool isComplete = deleted.Count == 0 && !points.Any(point => point.IsSkipped);
        withSkipped = isComplete ? null : new StratifiedSample([.. points, .. deleted], strata);
        HasValues = Area > 0 && answered.All(stratum => stratum.Size > 0 || stratum.Area == 0);
    }

    /// <summary>It is false if there is no point, or if all points of some stratum were skipped. Only intervals are then known.</summary>
    public bool HasValues { get; }

    public Estimate OverallAccuracy => Accuracy(point => true, mayBeRight: point => true, mayBeWrong: point => true);

    /// <summary>The area that the points stand for.</summary>
    public double Area => labelled.Area(point => true);

    /// <summary>The share that is wrong because classes have the wrong amounts (Pontius and Millones 2011).</summary>
    public double QuantityDisagreement
    {
        get
        {
            double sum = 0;
            for (int label = 0; label < classCount; label++)
            {
                double onMap = labelled.Area(point => point.Mapped == label);
                double inTruth = labelled.Area(point => point.Reference == label);
                sum += Math.Abs(onMap - inTruth);
            }

            return sum / 2 / Area;
        }
    }

    /// <summary>The rest of the error: the right amounts in the wrong places.</summary>
    public double AllocationDisagreement =>
        Math.Max(0, (labelled.Area(point => !point.IsRight) / Area) - QuantityDisagreement);

    /// <summary>Estimates the area that truly is this class, in the unit of the strata's areas.</summary>
    public Estimate AreaOf(int label)
    {
        var estimate = labelled.Total(point => point.Reference == label);
        var least = withSkipped?.Total(point => point.Reference == label);
        var most = withSkipped?.Total(point => point.Reference == label || point.IsSkipped);
        return Bounded(estimate, least, most);
    }

    public Estimate UsersAccuracy(int label) =>
        Accuracy(point => point.Mapped == label, MayBeMappedAs(label), mayBeWrong: MayBeMappedAs(label));

    public Estimate ProducersAccuracy(int label) =>
        Accuracy(point => point.Reference == label, MayBeMappedAs(label), mayBeWrong: point => point.Mapped != label);

    private static Func<SurveyedPoint, bool> MayBeMappedAs(int label) =>
        point => point.Mapped == label || point.Mapped == Unknown;

    private static double LabelledShare(SurveyedPoint[] points)
    {
        double labelledWeight = points.Sum(point => point.IsSkipped ? 0 : point.RelativeWeight);
        return points.Length == 0 ? 1 : labelledWeight / points.Sum(point => point.RelativeWeight);
    }

    /// <param name="counts">This picks the labelled points that the accuracy is a share of.</param>
    /// <param name="mayBeRight">This picks the skipped points that could count as right.</param>
    /// <param name="mayBeWrong">This picks the skipped points that could count as wrong.</param>
    private Estimate Accuracy(
        Func<SurveyedPoint, bool> counts,
        Func<SurveyedPoint, bool> mayBeRight,
        Func<SurveyedPoint, bool> mayBeWrong
    )
    {
        var estimate = labelled.Share(point => point.IsRight, counts);
        var worst = withSkipped?.Share(
            point => point.IsRight,
            point => point.IsSkipped ? mayBeWrong(point) : counts(point)
        );
        var best = withSkipped?.Share(
            point => point.IsRight || point.IsSkipped,
            point => point.IsSkipped ? mayBeRight(point) : counts(point)
        );
        return Bounded(estimate, worst, best);
    }

    private Estimate Bounded(Estimate estimate, Estimate? lowest, Estimate? highest)
    {
        if (!HasValues)
        {
            estimate = estimate with { Value = null, Margin = null };
        }

        if (lowest?.Value is not double low || highest?.Value is not double high)
        {
            return estimate;
        }

        var interval =
            lowest.Interval is null || highest.Interval is null
                ? null
                : new Interval(lowest.Interval.Low, highest.Interval.High).Including(estimate.Value ?? low);
        return estimate with { Interval = interval, Bounds = new Interval(low, high) };
    }
}
