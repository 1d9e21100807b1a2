using System.Runtime.CompilerServices;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Classifiers.Trees;

/// <summary>
/// What trees of classes and of quantities share (CART; Breiman et al. 1984): each node tries a few random features, and
/// parts its samples by the best threshold among them.
/// </summary>
/// <param name="order">This is the order of all samples. A node has its members in this order too.</param>
/// <param name="draws">How often each sample counts.</param>
/// <param name="candidates">How many features a node tries.</param>
internal abstract class TreeBuilder(
    RankedFeature[] features,
    int[] order,
    int[] draws,
    int candidates,
    SeededRandom random
)
{
    private const int NoParent = -1;

    private readonly int[] rows = RowsAmong(order, draws, drawn: true);
    private readonly int[] featureOrder = [.. Enumerable.Range(0, features.Length)];
    private readonly int[] rightRows = new int[draws.Length];

    /// <summary>The features that it may split on; by default all.</summary>
    public int[] UsableFeatures
    {
        init => featureOrder = [.. value];
    }

    protected RankedFeature[] Features => features;

    protected int[] Draws => draws;

    /// <summary>The number of members in the root.</summary>
    protected int MemberCount => rows.Length;

    protected SeededRandom Random => random;

    protected RankSorter Sorter { get; } = new();

    /// <summary>Lists the rows that were drawn, or those that were not.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] RowsAmong(int[] rows, int[] draws, bool drawn)
    {
        int undrawn = draws.AsSpan().Count(0);
        int[] kept = new int[drawn ? draws.Length - undrawn : undrawn];
        for (int i = 0, count = 0; count < kept.Length; i++)
        {
            kept[count] = rows[i];
            count += (draws[rows[i]] > 0) == drawn ? 1 : 0;
        }

        return kept;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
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
            if (!Enter(members) || BestSplit(members) is not { } split)
            {
                nodes.Add(Leaf());
                continue;
            }

            int leftCount = Partition(members, RanksOfBest(split.Feature, members), split.HighestLeftRank);
            waiting.Push(new PendingNode(next.Start + leftCount, next.Count - leftCount, RightChildOf: nodes.Count));
            waiting.Push(new PendingNode(next.Start, leftCount, NoParent));

            // The right child's place is filled in when its turn comes.
            nodes.Add(new TreeNode(split.Feature, split.Threshold, Target: 0));
        }

        return new DecisionTree([.. nodes]);
    }

    /// <summary>Sums up a node's samples, for the two methods below.</summary>
    /// <returns>False if they are too few or too alike to be split.</returns>
    protected abstract bool Enter(ReadOnlySpan<int> members);

    protected abstract TreeNode Leaf();

    /// <summary>Finds the best split on a feature, or null if the feature is constant in the node.</summary>
    /// <param name="toBeat">If no threshold has more merit, the result may be <see cref="Split.Beaten"/>.</param>
    protected abstract Split? BestThreshold(int feature, ReadOnlySpan<int> members, double toBeat);

    /// <summary>The feature that was tried last is the best so far.</summary>
    protected virtual void KeepAsBest() { }

    /// <summary>Gives each member's rank in the feature that the node is split by.</summary>
    protected virtual ReadOnlySpan<int> RanksOfBest(int feature, ReadOnlySpan<int> members) =>
        features[feature].Ranks.Gather(members);

    /// <summary>Finds the best split, or null if the members are equal in every feature.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Split? BestSplit(Span<int> members)
    {
        Split? best = null;
        int tried = 0;
        for (int drawn = 0; drawn < featureOrder.Length && tried < candidates; drawn++)
        {
            int pick = drawn + random.Next(featureOrder.Length - drawn);
            (featureOrder[drawn], featureOrder[pick]) = (featureOrder[pick], featureOrder[drawn]);

            // A feature that is constant in this node does not use up a try.
            if (BestThreshold(featureOrder[drawn], members, best?.Merit ?? 0) is not { } split)
            {
                continue;
            }

            tried++;
            if (best is null || split.Merit > best.Value.Merit)
            {
                best = split;
                KeepAsBest();
            }
        }

        return best;
    }

    /// <summary>Puts the left child's rows first. Both sides stay in order, so ranks are read in one direction.</summary>
    /// <returns>How many go left.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Partition(Span<int> members, ReadOnlySpan<int> ranks, int highestLeftRank)
    {
        Span<int> right = rightRows;
        int leftCount = 0;
        for (int i = 0; i < members.Length; i++)
        {
            // Written to both sides, which needs no branch. The wrong copy is overwritten later.
            int row = members[i];
            members[leftCount] = row;
            right[i - leftCount] = row;
            leftCount += ranks[i] <= highestLeftRank ? 1 : 0;
        }

        right[..(members.Length - leftCount)].CopyTo(members[leftCount..]);
        return leftCount;
    }

    /// <param name="Merit">Higher is better, among the splits of one node.</param>
    protected readonly record struct Split(double Merit, int Feature, int HighestLeftRank, float Threshold)
    {
        public static Split Beaten => default;
    }

    /// <summary>A stretch of the rows that has yet to become a node.</summary>
    private readonly record struct PendingNode(int Start, int Count, int RightChildOf);
}
