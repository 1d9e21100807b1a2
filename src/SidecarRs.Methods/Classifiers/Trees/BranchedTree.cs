using System.Runtime.CompilerServices;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Classifiers.Trees;

/// <summary>
/// A large tree. Neighbouring pixels reach few of its nodes, so a block follows only the branches that some take, level by
/// level. A split then costs twice what a step of a <see cref="SteppedTree"/> does.
/// </summary>
internal sealed class BranchedTree : CompiledTree
{
    // A child with this number is a leaf whose pixels need not be followed. The root is nobody's child.
    private const int Ignored = 0;

    // Two children for every pixel at most.
    private const int SlotsPerLevel = 2 * PixelMask.Pixels;

    private readonly TreeNode[] nodes;
    private readonly Branch[] branches;
    private readonly bool isVoting;

    /// <param name="splits">Breadth first; at least one.</param>
    /// <param name="defaultLabel">This is null unless the leaves are votes.</param>
    public BranchedTree(DecisionTree tree, int[] splits, ThresholdIndex thresholds, int? defaultLabel)
    {
        nodes = tree.Nodes;
        isVoting = defaultLabel is not null;
        branches = new Branch[splits.Length];
        int lastBranch = 0;
        int Child(int node) =>
            nodes[node] switch
            {
                { IsLeaf: false } => ++lastBranch,
                var leaf when isVoting => leaf.Target == defaultLabel ? Ignored : ~leaf.Target,
                _ => ~node,
            };

        for (int i = 0; i < splits.Length; i++)
        {
            var split = nodes[splits[i]];
            branches[i] = new Branch((uint)thresholds.NumberOf(split), Child(splits[i] + 1), Child(split.Target));
        }
    }

    public override bool IsVoting => isVoting;

    public override int SlotCount => 2 * SlotsPerLevel;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public override unsafe void Apply(ThresholdMasks masks, AlignedArray<PixelMask> slots, VoteTally tally)
    {
        // The sets of one level share no pixel. One more is written than is counted.
        var splits = stackalloc Visit[PixelMask.Pixels + 1];
        var leaves = stackalloc Visit[PixelMask.Pixels + 1];
        int* children = stackalloc int[2 * PixelMask.Pixels];
        *slots.Start = tally.Undecided;
        *splits = new Visit(node: 0, slot: 0);
        fixed (Branch* all = branches)
        {
            for (int firstSlot = SlotsPerLevel, count = 1; count > 0; firstSlot ^= SlotsPerLevel)
            {
                Descend(
                    new ReadOnlySpan<Visit>(splits, count),
                    all,
                    masks,
                    slots.Start,
                    slots.Start + firstSlot,
                    children
                );
                (count, int leafCount) = Sort(new ReadOnlySpan<int>(children, 2 * count), firstSlot, splits, leaves);
                Arrive(new ReadOnlySpan<Visit>(leaves, leafCount), slots.Start, tally);
            }
        }

        if (isVoting)
        {
            tally.CountMarked();
        }
    }

    /// <summary>
    /// Writes two sets and two children for each visit, and ignores a child without pixels. No place that is written to
    /// depends on what is read, so the visits' ways from memory overlap.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static unsafe void Descend(
        ReadOnlySpan<Visit> visits,
        Branch* branches,
        ThresholdMasks masks,
        PixelMask* slots,
        PixelMask* sets,
        int* children
    )
    {
        ulong* firstMask = (ulong*)masks.Masks.Start;
        uint* placeOf = masks.Places.Start;
        foreach (var visit in visits)
        {
            var branch = branches + (uint)visit.Node;
            var arrived = slots[visit.Slot];
            var below = arrived & *(PixelMask*)(firstMask + placeOf[branch->Threshold]);
            var above = arrived ^ below;
            sets[0] = below;
            sets[1] = above;
            children[0] = branch->Left & -below.AnyBit;
            children[1] = branch->Right & -above.AnyBit;
            sets += 2;
            children += 2;
        }
    }

    /// <summary>Each child is written to both lists, which needs no branch, and counted in one at most.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static unsafe (int Splits, int Leaves) Sort(
        ReadOnlySpan<int> children,
        int slot,
        Visit* splits,
        Visit* leaves
    )
    {
        nuint splitCount = 0;
        nuint leafCount = 0;
        foreach (int child in children)
        {
            var visit = new Visit(child, slot++);
            splits[splitCount] = visit;
            leaves[leafCount] = visit;
            splitCount += (uint)-child >> 31;
            leafCount += (uint)child >> 31;
        }

        return ((int)splitCount, (int)leafCount);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private unsafe void Arrive(ReadOnlySpan<Visit> leaves, PixelMask* slots, VoteTally tally)
    {
        var marked = tally.Marked;
        foreach (var leaf in leaves)
        {
            if (isVoting)
            {
                marked[~leaf.Node] |= slots[leaf.Slot];
            }
            else
            {
                tally.AddScore(slots + leaf.Slot, nodes[~leaf.Node]);
            }
        }
    }

    /// <summary>A child is another branch's number, or the complement of a vote's class or of a leaf's place in the tree.</summary>
    private readonly record struct Branch(uint Threshold, int Left, int Right);

    /// <summary>A child, and where its pixels are. In one word, so that it moves in one step.</summary>
    private readonly struct Visit(int node, int slot)
    {
        private readonly ulong both = ((ulong)(uint)slot << 32) | (uint)node;

        public int Node => (int)both;

        public nuint Slot => (nuint)(both >> 32);
    }
}
