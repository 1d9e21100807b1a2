using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Classifiers.Trees;

/// <summary>
/// The only thresholds that random splits of a feature may use. Prediction makes one mask for each distinct threshold,
/// so with few of them it is several times as fast.
/// </summary>
internal sealed class ThresholdLevels
{
    private const int OfEachKind = 24;
    private const int FewestPerClass = 3;

    private readonly float[] levels;

    /// <summary>
    /// Half follow the quantiles of each class, so that the rarest has some. Half are evenly spaced, so that a gap between
    /// classes has some too.
    /// </summary>
    public ThresholdLevels(float[] column, int[][] rowsByClass)
    {
        static IEnumerable<double> Shares(int count) =>
            Enumerable.Range(0, count).Select(level => (level + 0.5) / count);

        int perClass = Math.Max(FewestPerClass, OfEachKind / rowsByClass.Length);
        var all = new List<double>();
        foreach (int[] rows in rowsByClass)
        {
            var quantiles = new Quantiles(column.Gather(rows));
            all.AddRange(Shares(perClass).Select(share => quantiles[share]));
        }

        float lowest = column.Min();
        float highest = column.Max();
        all.AddRange(Shares(OfEachKind).Select(share => double.Lerp(lowest, highest, share)));
        levels = [.. all.Select(level => (float)level).Distinct().Order()];
    }

    /// <summary>The level nearest to a drawn threshold among those that part the lowest value from the highest; null for none.</summary>
    public float? Nearest(float drawn, float lowest, float highest)
    {
        int above = levels.AsSpan().BinarySearch(drawn);
        above = above >= 0 ? above : ~above;
        bool hasBelow = above > 0 && levels[above - 1] >= lowest;
        bool hasAbove = above < levels.Length && levels[above] < highest;
        if (hasBelow && (!hasAbove || drawn - levels[above - 1] < levels[above] - drawn))
        {
            return levels[above - 1];
        }

        return hasAbove ? levels[above] : null;
    }
}
