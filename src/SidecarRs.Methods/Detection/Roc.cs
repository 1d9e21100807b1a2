using System.Runtime.CompilerServices;

namespace SidecarRs.Methods.Detection;

/// <summary>The rates if every score of at least the threshold counts as a detection.</summary>
public sealed record RocPoint(double Threshold, double FalseAlarmRate, double DetectionRate);

/// <summary>
/// A receiver operating characteristic. Scores are not kept but counted, at and between fixed thresholds, so a whole
/// image can be added. It is exact if every target's score is a threshold. Missing scores are left out.
/// </summary>
public sealed class Roc
{
    // Distinct and ascending.
    private readonly float[] thresholds;

    // Scores just below threshold k are counted at place 2k, and those equal to it at 2k + 1.
    // A designed point counts by its weight, and any other pixel once.
    private readonly double[] targetCounts;
    private readonly double[] backgroundCounts;
    private double missedWeight;

    public Roc(IEnumerable<float> thresholds)
    {
        float[] sorted = [.. thresholds.Where(score => !float.IsNaN(score))];
        Array.Sort(sorted);
        this.thresholds = [.. sorted.Where((score, i) => i == 0 || score != sorted[i - 1])];
        targetCounts = new double[(2 * this.thresholds.Length) + 1];
        backgroundCounts = new double[targetCounts.Length];
    }

    /// <summary>The number of targets that have a score.</summary>
    public long Targets { get; private set; }

    public long Background { get; private set; }

    /// <summary>Targets without a score. No threshold finds them, so they lower the detection rates, though not the AUC.</summary>
    public long Missed { get; private set; }

    /// <summary>The weight of all targets, with or without a score.</summary>
    public double TargetWeight => targetCounts.Sum() + missedWeight;

    public double ScoredShare => 1 - (missedWeight / TargetWeight);

    private double BackgroundWeight => backgroundCounts.Sum();

    /// <summary>
    /// The area under the curve, as the chance that a target scores higher than a background pixel, with a tie counting
    /// half (Hanley and McNeil 1982).
    /// </summary>
    public double Auc
    {
        get
        {
            double lower = 0;
            double wins = 0;
            for (int place = 0; place < targetCounts.Length; place++)
            {
                wins += targetCounts[place] * (lower + (backgroundCounts[place] / 2.0));
                lower += backgroundCounts[place];
            }

            return wins / targetCounts.Sum() / BackgroundWeight;
        }
    }

    /// <param name="scores">The targets' scores come first, and then the background's.</param>
    public static Roc Of(float[] scores, int targets)
    {
        var roc = new Roc(scores[..targets]);
        roc.AddTargets(scores.AsSpan(0, targets));
        roc.AddBackground(scores.AsSpan(targets));
        return roc;
    }

    /// <summary>The point of a curve with the most detections and no more false alarms than this, if there is one.</summary>
    public static RocPoint? BestWithin(RocPoint[] curve, double falseAlarmRate) =>
        Array.FindLast(curve, point => point.FalseAlarmRate <= falseAlarmRate);

    public void AddTargets(ReadOnlySpan<float> scores, double weight = 1) =>
        Targets += Count(scores, weight, targetCounts);

    public void AddMissed(int count, double weight = 1)
    {
        Missed += count;
        missedWeight += count * weight;
    }

    public void AddBackground(ReadOnlySpan<float> scores, double weight = 1) =>
        Background += Count(scores, weight, backgroundCounts);

    /// <summary>Gives one point for each threshold, the highest first.</summary>
    public RocPoint[] Curve()
    {
        double background = BackgroundWeight;
        double targets = TargetWeight;
        double falseAlarms = 0;
        double detections = 0;
        var points = new List<RocPoint>(thresholds.Length);
        for (int k = thresholds.Length - 1; k >= 0; k--)
        {
            falseAlarms += backgroundCounts[(2 * k) + 1] + backgroundCounts[(2 * k) + 2];
            detections += targetCounts[(2 * k) + 1] + targetCounts[(2 * k) + 2];
            points.Add(new RocPoint(thresholds[k], falseAlarms / background, detections / targets));
        }

        return [.. points];
    }

    /// <summary>Finds where the detection rate among the scored targets exceeds the false alarm rate most (Youden 1950).</summary>
    public RocPoint Suggested()
    {
        double scoredShare = ScoredShare;
        return Curve().MaxBy(point => (point.DetectionRate / scoredShare) - point.FalseAlarmRate)!;
    }

    /// <summary>Gives the share of the marked pixels that are targets.</summary>
    public double PrecisionAt(RocPoint point) => DetectionsAt(point) / MarkedAt(point);

    /// <summary>Counts the pixels that a threshold marks, rightly or wrongly.</summary>
    public double MarkedAt(RocPoint point) => DetectionsAt(point) + (point.FalseAlarmRate * BackgroundWeight);

    /// <summary>Finds the threshold with the highest F1, which weighs missed targets and false alarms alike.</summary>
    public RocPoint Balanced()
    {
        double targets = TargetWeight;
        double background = BackgroundWeight;
        double F1(RocPoint point)
        {
            double detections = point.DetectionRate * targets;
            return 2 * detections / (targets + detections + (point.FalseAlarmRate * background));
        }

        return Curve().MaxBy(F1)!;
    }

    private double DetectionsAt(RocPoint point) => point.DetectionRate * TargetWeight;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Count(ReadOnlySpan<float> scores, double weight, double[] counts)
    {
        int scored = 0;
        foreach (float score in scores)
        {
            if (!float.IsNaN(score))
            {
                counts[PlaceOf(score)] += weight;
                scored++;
            }
        }

        return scored;
    }

    /// <summary>A binary search without branches, since which half comes next cannot be foreseen.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int PlaceOf(float score)
    {
        if (thresholds.Length == 0)
        {
            return 0;
        }

        int k = 0;
        for (int length = thresholds.Length; length > 1; length -= length / 2)
        {
            int half = length / 2;
            int inUpperHalf = thresholds[k + half] <= score ? 1 : 0;
            k += half & -inUpperHalf;
        }

        int reached = thresholds[k] <= score ? 1 : 0;
        int passed = thresholds[k] < score ? 1 : 0;
        return (2 * k) + reached + passed;
    }
}
