using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Classifiers.Trees;

/// <summary>
/// A small tree, as a fixed list of steps between slots, each of which holds a set of pixels. A step costs the same however
/// few pixels reach it. The slots of the leaves come first.
/// </summary>
internal sealed class SteppedTree : CompiledTree
{
    private readonly SplitStep[] steps;

    // The slot in which all pixels start.
    private readonly int root;

    // Where the leaves are votes; otherwise their one class, and each one's score by its slot.
    private readonly Votes[] votes = [];
    private readonly int scoredLabel;
    private readonly float[] scores = [];

    private int slotCount;

    /// <param name="splits">Breadth first, so that a step seldom waits for the one before.</param>
    /// <param name="defaultLabel">This is null unless the leaves are votes. Other leaves must all be of one class.</param>
    public SteppedTree(DecisionTree tree, int[] splits, ThresholdIndex thresholds, int? defaultLabel)
    {
        int[] leafNodes = [.. Enumerable.Range(0, tree.Nodes.Length).Where(node => tree.Nodes[node].IsLeaf)];
        int[] slotOf = new int[tree.Nodes.Length];
        IsVoting = defaultLabel is not null;
        if (IsVoting)
        {
            votes = PlaceVotes(tree, Array.FindAll(leafNodes, leaf => tree.Nodes[leaf].Target != defaultLabel), slotOf);
        }
        else
        {
            scoredLabel = tree.Nodes[leafNodes[0]].Target;
            scores = Array.ConvertAll(leafNodes, leaf => tree.Nodes[leaf].Value);
            Array.ForEach(leafNodes, leaf => slotOf[leaf] = slotCount++);
        }

        steps = Connect(tree, splits, thresholds, slotOf);
        root = slotOf[0];
    }

    public override bool IsVoting { get; }

    public override int SlotCount => slotCount;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Apply(ThresholdMasks masks, AlignedArray<PixelMask> slots, VoteTally tally)
    {
        Split(masks, slots);
        var sets = slots.Span;
        if (!IsVoting)
        {
            tally.AddScores(sets[..scores.Length], scoredLabel, scores);
        }

        foreach (var (label, firstSlot, count) in votes)
        {
            tally.Count(label, Union(sets.Slice(firstSlot, count)));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static PixelMask Union(ReadOnlySpan<PixelMask> sets)
    {
        PixelMask all = default;
        foreach (ref readonly var set in sets)
        {
            all |= set;
        }

        return all;
    }

    /// <summary>A class's leaves get slots side by side. Those of the default class all keep slot 0, which is never read.</summary>
    private Votes[] PlaceVotes(DecisionTree tree, int[] countedLeaves, int[] slotOf)
    {
        var placed = new List<Votes>();
        slotCount = 1;
        foreach (var ofClass in countedLeaves.GroupBy(leaf => tree.Nodes[leaf].Target))
        {
            placed.Add(new Votes(ofClass.Key, slotCount, ofClass.Count()));
            foreach (int leaf in ofClass)
            {
                slotOf[leaf] = slotCount++;
            }
        }

        return [.. placed];
    }

    /// <summary>Makes one step for each split. A split's slot is used again once its pixels have moved to its children.</summary>
    /// <param name="slotOf">This gives each node's slot. The leaves have theirs already.</param>
    private SplitStep[] Connect(DecisionTree tree, int[] splits, ThresholdIndex thresholds, int[] slotOf)
    {
        const int Wanted = -1;

        var freeSlots = new Stack<int>();
        ushort PlaceOf(int node)
        {
            if (slotOf[node] == Wanted)
            {
                slotOf[node] = freeSlots.Count > 0 ? freeSlots.Pop() : slotCount++;
            }

            return checked((ushort)(slotOf[node] * PixelMask.Words));
        }

        foreach (int node in splits)
        {
            slotOf[node] = Wanted;
        }

        var connected = new SplitStep[splits.Length];
        for (int i = 0; i < connected.Length; i++)
        {
            int node = splits[i];
            var split = tree.Nodes[node];
            connected[i] = new SplitStep(
                (uint)thresholds.NumberOf(split),
                PlaceOf(node),
                PlaceOf(node + 1),
                PlaceOf(split.Target)
            );
            freeSlots.Push(slotOf[node]);
        }

        return connected;
    }

    /// <summary>
    /// Most of a forest's time is spent here, and every instruction shows. So places are counted in words, which an address
    /// can scale, and nothing is checked: the constructor keeps them within the arrays.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void Split(ThresholdMasks atOrBelow, AlignedArray<PixelMask> slots)
    {
        const int Half = PixelMask.Words / 2;

        slots.Span[root] = PixelMask.All;
        ulong* sets = (ulong*)slots.Start;
        ulong* masks = (ulong*)atOrBelow.Masks.Start;
        uint* placeOf = atOrBelow.Places.Start;
        fixed (SplitStep* first = steps)
        {
            for (SplitStep* step = first, end = first + steps.Length; step < end; step++)
            {
                nuint mask = placeOf[step->Threshold];
                nuint source = step->Source;
                var low = Vector256.Load(sets + source);
                var high = Vector256.Load(sets + source + Half);
                var lowBelow = low & Vector256.Load(masks + mask);
                var highBelow = high & Vector256.Load(masks + mask + Half);

                nuint left = step->Left;
                lowBelow.Store(sets + left);
                highBelow.Store(sets + left + Half);

                nuint right = step->Right;
                (low ^ lowBelow).Store(sets + right);
                (high ^ highBelow).Store(sets + right + Half);
            }
        }
    }

    /// <summary>Parts the pixels in one slot between two others. Each is given by its first word.</summary>
    /// <param name="Threshold">This is the threshold's number in the <see cref="ThresholdIndex"/>.</param>
    [StructLayout(LayoutKind.Sequential, Pack = 2)]
    private readonly record struct SplitStep(uint Threshold, ushort Source, ushort Left, ushort Right);

    /// <summary>The slots of all the leaves that vote for a class.</summary>
    private readonly record struct Votes(int Label, int FirstSlot, int Count);
}
