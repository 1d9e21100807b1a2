using System.Numerics;
using System.Runtime.CompilerServices;
using SidecarRs.Methods.Classifiers.Trees;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Regression;

/// <summary>Grows one regression tree (CART; Breiman et al. 1984), by the splits that leave the least squared error.</summary>
/// <param name="draws">How often each sample counts.</param>
/// <param name="candidates">How many features a node tries.</param>
internal sealed class RegressionTreeGrower(
    float[] values,
    RankedFeature[] features,
    int[] draws,
    int candidates,
    int fewestToSplit,
    SeededRandom random
) : TreeBuilder(features, [.. Enumerable.Range(0, values.Length)], draws, candidates, random)
{
    // A sample travels through the sort as its position in the node, by which these two are found.
    private readonly uint[] positions = [.. Enumerable.Range(0, values.Length).Select(position => (uint)position)];
    private readonly double[] weights = new double[values.Length];
    private readonly double[] weightedDeviations = new double[values.Length];

    private double size;
    private double mean;

    protected override TreeNode Leaf() => TreeNode.Leaf(label: 0, (float)mean);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override bool Enter(ReadOnlySpan<int> members)
    {
        double sum = 0;
        bool varies = false;
        size = 0;
        for (int i = 0; i < members.Length; i++)
        {
            weights[i] = Draws[members[i]];
            sum += weights[i] * values[members[i]];
            size += weights[i];
            varies |= values[members[i]] != values[members[0]];
        }

        mean = sum / size;
        for (int i = 0; i < members.Length; i++)
        {
            weightedDeviations[i] = weights[i] * (values[members[i]] - mean);
        }

        return varies && members.Length >= fewestToSplit;
    }

    /// <summary>
    /// Deviations from the node's mean add up to zero. So if those on the left add up to s, a split lowers the squared
    /// error in proportion to s² / (left size · right size).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override Split? BestThreshold(int feature, ReadOnlySpan<int> members, double toBeat)
    {
        var sorted = Sorter.Sort(members, Features[feature].Ranks, positions);
        if (sorted.IsEmpty)
        {
            return null;
        }

        double leftSum = 0;
        double leftSize = 0;
        double bestGain = -1;
        int bestIndex = 0;
        for (int i = 0; i < sorted.Length - 1; i++)
        {
            uint position = (uint)sorted[i];
            leftSum += weightedDeviations[position];
            leftSize += weights[position];
            double gain = leftSum * leftSum / (leftSize * (size - leftSize));

            // No threshold can part equal values.
            if (gain > bestGain && RankSorter.RankOf(sorted[i]) != RankSorter.RankOf(sorted[i + 1]))
            {
                bestGain = gain;
                bestIndex = i;
            }
        }

        int lower = RankSorter.RankOf(sorted[bestIndex]);
        int upper = RankSorter.RankOf(sorted[bestIndex + 1]);
        int rank = RoundRankBetween(lower, upper);
        return new Split(bestGain, feature, lower, Features[feature].ThresholdBetween(rank, rank + 1));
    }

    /// <summary>
    /// Any threshold in the gap between two samples parts them alike. That before the rank with the most trailing zero
    /// bits is shared by many nodes, and prediction is much faster with few different thresholds.
    /// </summary>
    private static int RoundRankBetween(int lower, int upper)
    {
        int highestDiffering = BitOperations.Log2((uint)(lower ^ upper));
        return (upper >> highestDiffering << highestDiffering) - 1;
    }
}
