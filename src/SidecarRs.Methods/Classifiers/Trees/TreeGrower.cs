using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Methods.Classifiers.Trees;

/// <summary>
/// Grows one unpruned classification tree (CART; Breiman et al. 1984). Each node tries every threshold of a few random
/// features, and takes the one that leaves the least Gini impurity.
/// </summary>
/// <param name="draws">How often each sample counts.</param>
/// <param name="candidates">How many features a node tries.</param>
internal sealed class TreeGrower(
    SampleSet samples,
    RankedFeature[] features,
    int[] draws,
    int candidates,
    SeededRandom random
)
{
    private const int NoParent = -1;

    // A sample travels through the sort as its class in the upper 16 bits and its draws in the lower.
    private const int DrawBits = 16;

    private readonly int[] rows = samples.RowsWhere(row => draws[row] > 0);
    private readonly int[] featureOrder = [.. Enumerable.Range(0, features.Length)];
    private readonly int[] classCounts = new int[samples.ClassCount];
    private readonly int[] leftClassCounts = new int[samples.ClassCount];
    private readonly uint[] payloads = new uint[samples.Count];
    private readonly RankSorter sorter = new(samples.Count);

    /// <summary>A node tries one random threshold of each of its features, in place of all.</summary>
    public bool DrawsThresholds { get; init; }

    /// <summary>Per feature, what drawn thresholds are rounded to; null where they are not.</summary>
    public ThresholdLevels[]? Levels { get; init; }

    /// <summary>Per class. A node that has fewer samples of each than this is a leaf; by default none is for that reason.</summary>
    public int[]? FewestToSplit { get; init; }

    /// <summary>The features that it may split on; by default all.</summary>
    public int[] UsableFeatures
    {
        init => featureOrder = [.. value];
    }

    public static int CandidateCount(int? wanted, int featureCount) =>
        Math.Clamp(wanted ?? (int)Math.Sqrt(featureCount), 1, featureCount);

    public DecisionTree Grow(CancellationToken cancellation)
    {
        var nodes = new List<TreeNode>();
        var waiting = new Stack<PendingNode>([new PendingNode(0, rows.Length, NoParent)]);
        while (waiting.TryPop(out var next))
        {
            cancellation.ThrowIfCancellationRequested();
            if (next.RightChildOf != NoParent)
            {
                nodes[next.RightChildOf] = nodes[next.RightChildOf] with { Target = nodes.Count };
            }

            var members = rows.AsSpan(next.Start, next.Count);
            if (BestSplit(members) is not { } split)
            {
                int commonest = Array.IndexOf(classCounts, classCounts.Max());
                nodes.Add(TreeNode.Leaf(commonest, score: 1));
                continue;
            }

            int leftCount = Partition(members, features[split.Feature].Ranks, split.HighestLeftRank);
            waiting.Push(new PendingNode(next.Start + leftCount, next.Count - leftCount, RightChildOf: nodes.Count));
            waiting.Push(new PendingNode(next.Start, leftCount, NoParent));

            // The right child's place is filled in when its turn comes.
            nodes.Add(new TreeNode(split.Feature, split.Threshold, Target: 0));
        }

        return new DecisionTree([.. nodes]);
    }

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

    /// <summary>Null if the members are too few, of one class, or equal in every feature. Fills <see cref="classCounts"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Split? BestSplit(Span<int> members)
    {
        Array.Clear(classCounts);
        long size = 0;
        long squaredCounts = 0;
        for (int i = 0; i < members.Length; i++)
        {
            int label = samples.Labels[members[i]];
            int weight = draws[members[i]];
            payloads[i] = (uint)((label << DrawBits) | weight);
            squaredCounts += weight * ((2L * classCounts[label]) + weight);
            classCounts[label] += weight;
            size += weight;
        }

        bool isPure = squaredCounts == size * size;
        if (isPure || IsTooSmall())
        {
            return null;
        }

        Split? best = null;
        int tried = 0;
        for (int drawn = 0; drawn < featureOrder.Length && tried < candidates; drawn++)
        {
            int pick = drawn + random.Next(featureOrder.Length - drawn);
            (featureOrder[drawn], featureOrder[pick]) = (featureOrder[pick], featureOrder[drawn]);
            int feature = featureOrder[drawn];

            // A feature that is constant in this node does not use up a try.
            var found = DrawsThresholds
                ? RandomThreshold(feature, members, size)
                : BestThreshold(feature, members, size, squaredCounts);
            if (found is not { } split)
            {
                continue;
            }

            tried++;
            if (best is null || split.Purity > best.Value.Purity)
            {
                best = split;
            }
        }

        return best;
    }

    /// <summary>
    /// Moves the samples from right to left one by one. The least Gini impurity is the greatest purity
    /// Σ count² / size, added over both sides, and (n + w)² − n² = w·(2n + w) updates that in constant time.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Split? BestThreshold(int feature, Span<int> members, long size, long squaredCounts)
    {
        var sorted = sorter.Sort(members, features[feature].Ranks, payloads);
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
        return new Split(bestPurity, feature, lower, features[feature].ThresholdBetween(lower, upper));
    }

    /// <summary>Uniform between the node's lowest and highest value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Split? RandomThreshold(int feature, Span<int> members, long size)
    {
        var (ranks, values) = features[feature];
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
        float drawn = (float)double.Lerp(values[lowest], values[highest], random.NextDouble());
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

    /// <summary>Puts the left child's rows first. Both sides stay in order, so ranks are read in one direction.</summary>
    /// <returns>How many go left.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Partition(Span<int> members, int[] ranks, int highestLeftRank)
    {
        // The payloads have served by now, so their memory is free.
        var right = MemoryMarshal.Cast<uint, int>(payloads.AsSpan());
        int leftCount = 0;
        for (int i = 0; i < members.Length; i++)
        {
            // Written to both sides, which needs no branch. The wrong copy is overwritten later.
            int row = members[i];
            members[leftCount] = row;
            right[i - leftCount] = row;
            leftCount += ranks[row] <= highestLeftRank ? 1 : 0;
        }

        right[..(members.Length - leftCount)].CopyTo(members[leftCount..]);
        return leftCount;
    }

    /// <summary>A stretch of the rows that has yet to become a node.</summary>
    private readonly record struct PendingNode(int Start, int Count, int RightChildOf);

    private readonly record struct Split(double Purity, int Feature, int HighestLeftRank, float Threshold);
}
