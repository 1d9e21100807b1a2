using System.Runtime.CompilerServices;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Methods.Classifiers.Trees;

/// <summary>Grows one unpruned classification tree, by the splits that leave the least Gini impurity.</summary>
internal sealed class TreeGrower(
    SampleSet samples,
    RankedFeature[] features,
    int[] draws,
    int candidates,
    SeededRandom random
) : TreeBuilder(features, draws, candidates, random)
{
    // A sample travels through the sort as its class in the upper 16 bits and its draws in the lower.
    private const int DrawBits = 16;

    private readonly int[] classCounts = new int[samples.ClassCount];
    private readonly int[] leftClassCounts = new int[samples.ClassCount];
    private readonly uint[] payloads = new uint[samples.Count];

    // Of the present node.
    private long size;
    private long squaredCounts;

    /// <summary>A node tries one random threshold of each of its features, in place of all.</summary>
    public bool DrawsThresholds { get; init; }

    /// <summary>Per feature, what drawn thresholds are rounded to; null where they are not.</summary>
    public ThresholdLevels[]? Levels { get; init; }

    /// <summary>Per class. A node that has fewer samples of each than this is a leaf; by default none is for that reason.</summary>
    public int[]? FewestToSplit { get; init; }

    public static int CandidateCount(int? wanted, int featureCount) =>
        Math.Clamp(wanted ?? (int)Math.Sqrt(featureCount), 1, featureCount);

    protected override TreeNode Leaf() => TreeNode.Leaf(Array.IndexOf(classCounts, classCounts.Max()), score: 1);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override bool Enter(ReadOnlySpan<int> members)
    {
        Array.Clear(classCounts);
        size = 0;
        squaredCounts = 0;
        for (int i = 0; i < members.Length; i++)
        {
            int label = samples.Labels[members[i]];
            int weight = Draws[members[i]];
            payloads[i] = (uint)((label << DrawBits) | weight);
            squaredCounts += weight * ((2L * classCounts[label]) + weight);
            classCounts[label] += weight;
            size += weight;
        }

        bool isPure = squaredCounts == size * size;
        return !isPure && !IsTooSmall();
    }

    protected override Split? BestThreshold(int feature, ReadOnlySpan<int> members) =>
        DrawsThresholds ? RandomThreshold(feature, members) : PurestThreshold(feature, members);

    private bool IsTooSmall()
    {
        if (FewestToSplit is null)
        {
            return false;
        }

        for (int label = 0; label < classCounts.Length; label++)
        {
            if (classCounts[label] >= FewestToSplit[label])
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// Moves the samples from right to left one by one. The least Gini impurity is the greatest purity
    /// Σ count² / size, added over both sides, and (n + w)² − n² = w·(2n + w) updates that in constant time.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Split? PurestThreshold(int feature, ReadOnlySpan<int> members)
    {
        var sorted = Sorter.Sort(members, Features[feature].Ranks, payloads);
        if (sorted.IsEmpty)
        {
            return null;
        }

        Span<int> allCounts = classCounts;
        Span<int> leftCounts = leftClassCounts;
        leftCounts.Clear();
        long moved = 0;
        long leftSquares = 0;
        long rightSquares = squaredCounts;
        double bestPurity = -1;
        int bestIndex = 0;
        for (int i = 0; i < sorted.Length - 1; i++)
        {
            int label = (ushort)(sorted[i] >> DrawBits);
            int weight = (ushort)sorted[i];
            int onLeft = leftCounts[label];
            int onRight = allCounts[label] - onLeft;
            leftSquares += weight * ((2L * onLeft) + weight);
            rightSquares -= weight * ((2L * onRight) - weight);
            leftCounts[label] = onLeft + weight;
            moved += weight;

            double leftSize = moved;
            double rightSize = size - moved;
            double purity = ((leftSquares * rightSize) + (rightSquares * leftSize)) / (leftSize * rightSize);

            // No threshold can part equal values.
            if (purity > bestPurity && RankSorter.RankOf(sorted[i]) != RankSorter.RankOf(sorted[i + 1]))
            {
                bestPurity = purity;
                bestIndex = i;
            }
        }

        int lower = RankSorter.RankOf(sorted[bestIndex]);
        int upper = RankSorter.RankOf(sorted[bestIndex + 1]);
        return new Split(bestPurity, feature, lower, Features[feature].ThresholdBetween(lower, upper));
    }

    /// <summary>Uniform between the node's lowest and highest value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Split? RandomThreshold(int feature, ReadOnlySpan<int> members)
    {
        var (ranks, values) = Features[feature];
        int lowest = int.MaxValue;
        int highest = 0;
        foreach (int row in members)
        {
            lowest = Math.Min(lowest, ranks[row]);
            highest = Math.Max(highest, ranks[row]);
        }

        if (lowest == highest)
        {
            return null;
        }

        // Rounding must not leave the right side empty.
        float drawn = (float)double.Lerp(values[lowest], values[highest], Random.NextDouble());
        float threshold = Math.Clamp(drawn, values[lowest], float.BitDecrement(values[highest]));
        if (Levels is not null)
        {
            if (Levels[feature].Nearest(threshold, values[lowest], values[highest]) is not float level)
            {
                return null;
            }

            threshold = level;
        }

        int place = values.AsSpan(0, highest).BinarySearch(threshold);
        int highestLeftRank = place >= 0 ? place : ~place - 1;

        Array.Clear(leftClassCounts);
        long leftSize = 0;
        for (int i = 0; i < members.Length; i++)
        {
            int weight = ranks[members[i]] <= highestLeftRank ? (ushort)payloads[i] : 0;
            leftClassCounts[payloads[i] >> DrawBits] += weight;
            leftSize += weight;
        }

        double purity = 0;
        for (int label = 0; label < classCounts.Length; label++)
        {
            double onLeft = leftClassCounts[label];
            double onRight = classCounts[label] - onLeft;
            purity += (onLeft * onLeft / leftSize) + (onRight * onRight / (size - leftSize));
        }

        return new Split(purity, feature, highestLeftRank, threshold);
    }
}
