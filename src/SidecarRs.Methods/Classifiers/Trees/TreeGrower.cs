using System.Numerics;
using System.Runtime.CompilerServices;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Methods.Classifiers.Trees;

/// <summary>Grows one unpruned classification tree, by the splits that leave the least Gini impurity.</summary>
internal sealed class TreeGrower : TreeBuilder
{
    // A sample travels through the sort as its class's run in the upper 16 bits and its draws in the lower.
    private const int DrawBits = 16;

    private readonly RankedSamples samples;
    private readonly NodeClasses node;
    private readonly SmallNodeSearch smallNode;
    private readonly PurityBounds bounds;

    // These are the members' ranks in the present feature, and in the best so far.
    private int[] memberRanks;
    private int[] bestRanks;

    // These describe the members that are to be sorted.
    private readonly int[] chosenMembers;
    private readonly uint[] payloads;

    // There is one count for each run.
    private readonly int[] leftCounts;

    public TreeGrower(RankedSamples samples, int[] draws, int candidates, SeededRandom random)
        : base(samples.Features, samples.RowsInClassOrder, draws, candidates, random)
    {
        this.samples = samples;
        int classCount = samples.Samples.ClassCount;
        node = new NodeClasses(samples.Samples.Labels, draws, MemberCount, classCount);
        smallNode = new SmallNodeSearch(node);
        bounds = new PurityBounds(node, MemberCount, classCount);
        memberRanks = new int[MemberCount + Vector<int>.Count];
        bestRanks = new int[memberRanks.Length];
        chosenMembers = new int[MemberCount];
        payloads = new uint[MemberCount];
        leftCounts = new int[classCount];
    }

    /// <summary>A node tries one random threshold of each of its features, in place of all.</summary>
    public bool DrawsThresholds { get; init; }

    /// <summary>Per feature, what drawn thresholds are rounded to; null where they are not.</summary>
    public ThresholdLevels[]? Levels { get; init; }

    /// <summary>A node is a leaf if it has fewer samples of each class than this. By default there is no such limit.</summary>
    public int[]? FewestToSplit { get; init; }

    public static int CandidateCount(int? wanted, int featureCount) =>
        Math.Clamp(wanted ?? (int)Math.Sqrt(featureCount), 1, featureCount);

    protected override TreeNode Leaf() => TreeNode.Leaf(node.Commonest(), score: 1);

    protected override bool Enter(ReadOnlySpan<int> members)
    {
        node.Enter(members);
        return node.Runs.Length > 1 && !IsTooSmall();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override Split? BestThreshold(int feature, ReadOnlySpan<int> members, double toBeat)
    {
        samples.Gather(feature, members, memberRanks);
        if (DrawsThresholds)
        {
            return RandomThreshold(feature, memberRanks.AsSpan(0, members.Length));
        }

        if (smallNode.Suits(members.Length))
        {
            double purity = smallNode.HighestPurity(memberRanks, members.Length);
            if (purity <= toBeat)
            {
                return purity == 0 ? null : Split.Beaten;
            }

            var (lower, upper) = smallNode.RanksAt(purity, memberRanks.AsSpan(0, members.Length));
            return new Split(purity, feature, lower, Features[feature].ThresholdBetween(lower, upper));
        }

        if (!bounds.Count(memberRanks, members.Length))
        {
            return null;
        }

        return bounds.MayBeat(toBeat) ? PurestInStretches(feature, members.Length) : Split.Beaten;
    }

    protected override void KeepAsBest() => (memberRanks, bestRanks) = (bestRanks, memberRanks);

    protected override ReadOnlySpan<int> RanksOfBest(int feature, ReadOnlySpan<int> members) => bestRanks;

    private bool IsTooSmall()
    {
        if (FewestToSplit is null)
        {
            return false;
        }

        foreach (var run in node.Runs)
        {
            if (run.Size >= FewestToSplit[run.Label])
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Split PurestInStretches(int feature, int members)
    {
        var best = Split.Beaten;
        for (int from = 0; bounds.NextStretch(from) is var (first, last); from = last + 1)
        {
            int chosen = Choose(members, first, last);
            if (chosen > 1)
            {
                var split = Purest(feature, Sorter.Sort(chosenMembers.AsSpan(0, chosen), memberRanks, payloads));
                best = split.Merit > best.Merit ? split : best;
            }
        }

        return best;
    }

    /// <summary>Lists the members in these buckets, and counts those before them as on the left.</summary>
    /// <returns>How many were listed.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Choose(int members, int firstBucket, int lastBucket)
    {
        var runs = node.Runs;
        for (int run = 0; run < runs.Length; run++)
        {
            leftCounts[run] = bounds.WeightBefore(run, firstBucket);
        }

        int[] weights = node.Weights;
        int count = 0;
        int ownRun = 0;
        for (int start = 0; start < members; start += PurityBounds.MembersAtOnce)
        {
            for (ulong inside = bounds.MembersIn(firstBucket, lastBucket, start); inside != 0; inside &= inside - 1)
            {
                int member = start + BitOperations.TrailingZeroCount(inside);
                if (member >= members)
                {
                    break;
                }

                while (member >= runs[ownRun].End)
                {
                    ownRun++;
                }

                chosenMembers[count] = member;
                payloads[count++] = (uint)((ownRun << DrawBits) | weights[member]);
            }
        }

        return count;
    }

    /// <summary>
    /// Moves the samples from right to left one by one. The least Gini impurity is the greatest purity
    /// Σ count² / size, added over both sides, and (n + w)² − n² = w·(2n + w) updates that in constant time.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Split Purest(int feature, ReadOnlySpan<ulong> sorted)
    {
        if (sorted.IsEmpty)
        {
            return Split.Beaten;
        }

        var runs = node.Runs;
        Span<int> onLeftOf = leftCounts;
        long moved = 0;
        long leftSquares = 0;
        long rightSquares = 0;
        for (int run = 0; run < runs.Length; run++)
        {
            long onRight = runs[run].Size - onLeftOf[run];
            moved += onLeftOf[run];
            leftSquares += (long)onLeftOf[run] * onLeftOf[run];
            rightSquares += onRight * onRight;
        }

        double bestPurity = 0;
        int bestIndex = 0;
        for (int i = 0; i < sorted.Length - 1; i++)
        {
            int run = (ushort)(sorted[i] >> DrawBits);
            int weight = (ushort)sorted[i];
            int onLeft = onLeftOf[run];
            int onRight = runs[run].Size - onLeft;
            leftSquares += weight * ((2L * onLeft) + weight);
            rightSquares -= weight * ((2L * onRight) - weight);
            onLeftOf[run] = onLeft + weight;
            moved += weight;

            double leftSize = moved;
            double rightSize = node.Size - moved;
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
    private Split? RandomThreshold(int feature, ReadOnlySpan<int> ranks)
    {
        float[] values = Features[feature].Values;
        int lowest = int.MaxValue;
        int highest = 0;
        foreach (int rank in ranks)
        {
            lowest = Math.Min(lowest, rank);
            highest = Math.Max(highest, rank);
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

        var runs = node.Runs;
        long leftSize = 0;
        for (int run = 0; run < runs.Length; run++)
        {
            int onLeft = 0;
            for (int i = runs[run].Start; i < runs[run].End; i++)
            {
                onLeft += node.Weights[i] * (ranks[i] <= highestLeftRank ? 1 : 0);
            }

            leftCounts[run] = onLeft;
            leftSize += onLeft;
        }

        double purity = 0;
        for (int run = 0; run < runs.Length; run++)
        {
            double onLeft = leftCounts[run];
            double onRight = runs[run].Size - onLeft;
            purity += (onLeft * onLeft / leftSize) + (onRight * onRight / (node.Size - leftSize));
        }

        return new Split(purity, feature, highestLeftRank, threshold);
    }
}
