using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Methods.Classifiers.Trees;

/// <summary>
/// Takes samples through one tree, as they are and with each feature permuted. Permuting gives a sample the value of a donor.
/// That can only change its leaf from the first node where the donor's value turns the other way, so only those detours are
/// walked. All that reach a node are parted together, without a branch: each is written to both sides, and counted on one.
/// For one thread.
/// </summary>
internal sealed class OutOfBagWalk(SampleSet<int> samples)
{
    // Each sample has its own row here, and then its donor's.
    private readonly int[] rowPairs = new int[2 * samples.Count];

    // The samples as they are. A node has a stretch of them.
    private readonly int[] members = new int[samples.Count];
    private readonly int[] rightMembers = new int[samples.Count];

    // For each feature that a tree has met, a sample gets 1 here once it has had its detour.
    private readonly byte[]?[] hasDetoured = new byte[samples.FeatureCount][];

    // A stack, with those of the present node on top.
    private Detour[] detours = [];
    private Detour[] leftDetours = [];
    private byte[] flags = [];
    private int top;

    // This belongs to the present tree.
    private int count;
    private int[] votes = [];
    private int[] lost = [];

    /// <returns>The tree's class for each of the rows, and how many fewer are right when each feature is permuted.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (int[] Votes, int[] Lost) Run(DecisionTree tree, int[] rows, int[] donors)
    {
        count = rows.Length;
        votes = new int[count];
        lost = new int[samples.FeatureCount];
        for (int sample = 0; sample < count; sample++)
        {
            members[sample] = sample;
            rowPairs[2 * sample] = rows[sample];
            rowPairs[(2 * sample) + 1] = donors[sample];
        }

        // Nodes are stored in the order in which this stack yields them.
        var waiting = new Stack<(int Start, int End, int FirstDetour)>([(0, count, 0)]);
        foreach (var node in tree.Nodes)
        {
            var (start, end, firstDetour) = waiting.Pop();
            var own = members.AsSpan(start..end);
            if (node.IsLeaf)
            {
                Arrive(node.Target, own, firstDetour);
                continue;
            }

            MakeRoom(top + own.Length + 1);
            int leftDetourCount = PartDetours(node, firstDetour);
            int leftCount = PartMembers(node, own, ref leftDetourCount);

            waiting.Push((start + leftCount, end, firstDetour));
            waiting.Push((start, start + leftCount, top));
            leftDetours.AsSpan(0, leftDetourCount).CopyTo(detours.AsSpan(top));
            top += leftDetourCount;
        }

        CountWhatWasRight();
        return (votes, lost);
    }

    private void MakeRoom(int needed)
    {
        if (detours.Length < needed)
        {
            Array.Resize(ref detours, 2 * needed);
            leftDetours = GC.AllocateUninitializedArray<Detour>(detours.Length);
            flags = new byte[detours.Length];
        }
    }

    /// <summary>Parts the detours at a split. Those that go right stay on the stack.</summary>
    /// <returns>How many go left.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int PartDetours(TreeNode split, int first)
    {
        var own = detours.AsSpan(first..top);
        var goesRight = flags.AsSpan(0, own.Length);
        var (column, pairs) = (samples.Columns[split.Feature], rowPairs);
        var (feature, threshold, _) = split;
        for (int i = 0; i < own.Length; i++)
        {
            int place = (2 * own[i].Sample) + (own[i].Permuted == feature ? 1 : 0);
            goesRight[i] = (byte)(column[pairs[place]] > threshold ? 1 : 0);
        }

        int rightCount = Part(own, goesRight, unflagged: leftDetours, flagged: own);
        top = first + rightCount;
        return own.Length - rightCount;
    }

    /// <summary>Sends the samples on, and starts the detours of those whose donor turns the other way, once in a feature.</summary>
    /// <returns>How many go left. They come first.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int PartMembers(TreeNode split, Span<int> own, ref int leftDetourCount)
    {
        // This bit stands beside the lowest one, which tells that the sample itself goes right.
        const int DetoursRight = 2;
        const int DetoursLeft = 4;

        var (feature, threshold, _) = split;
        var (column, pairs) = (samples.Columns[feature], rowPairs);
        byte[] isKnown = hasDetoured[feature] ??= new byte[samples.Count];
        var ways = flags.AsSpan(0, own.Length);
        for (int i = 0; i < own.Length; i++)
        {
            int sample = own[i];
            int right = column[pairs[2 * sample]] > threshold ? 1 : 0;
            int turns = right ^ (column[pairs[(2 * sample) + 1]] > threshold ? 1 : 0);
            int starts = turns & ~isKnown[sample];
            isKnown[sample] |= (byte)turns;
            ways[i] = (byte)(right | ((starts * DetoursRight) << right));
        }

        ref var toRight = ref detours[top];
        ref var toLeft = ref leftDetours[leftDetourCount];
        nint rightAdded = 0;
        nint leftAdded = 0;
        for (int i = 0; i < own.Length; i++)
        {
            var detour = new Detour(own[i], feature);
            Unsafe.Add(ref toRight, rightAdded) = detour;
            Unsafe.Add(ref toLeft, leftAdded) = detour;
            rightAdded += (ways[i] & DetoursRight) >> 1;
            leftAdded += (ways[i] & DetoursLeft) >> 2;
        }

        top += (int)rightAdded;
        leftDetourCount += (int)leftAdded;
        int rightCount = Part(own, ways, unflagged: own, flagged: rightMembers);
        rightMembers.AsSpan(0, rightCount).CopyTo(own[^rightCount..]);
        return own.Length - rightCount;
    }

    /// <summary>
    /// By the flags' lowest bit. They are found in a pass of their own: while the place of a write waits for a slow read, the
    /// processor holds back later reads too.
    /// </summary>
    /// <returns>How many are flagged.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Part<T>(ReadOnlySpan<T> items, ReadOnlySpan<byte> flags, Span<T> unflagged, Span<T> flagged)
    {
        ref var without = ref MemoryMarshal.GetReference(unflagged[..items.Length]);
        ref var with = ref MemoryMarshal.GetReference(flagged[..items.Length]);
        nint count = 0;
        for (int i = 0; i < items.Length; i++)
        {
            var item = items[i];
            Unsafe.Add(ref without, i - count) = item;
            Unsafe.Add(ref with, count) = item;
            count += flags[i] & 1;
        }

        return (int)count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Arrive(int label, ReadOnlySpan<int> own, int firstDetour)
    {
        var (labels, pairs) = (samples.Labels, rowPairs);
        foreach (int sample in own)
        {
            votes[sample] = label;
        }

        foreach (var detour in detours.AsSpan(firstDetour..top))
        {
            lost[detour.Permuted] -= labels[pairs[2 * detour.Sample]] == label ? 1 : 0;
        }

        top = firstDetour;
    }

    /// <summary>Counts among the samples that had a detour. Those that are right after it have been taken off already.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CountWhatWasRight()
    {
        byte[] wasRight = new byte[count];
        for (int sample = 0; sample < count; sample++)
        {
            wasRight[sample] = (byte)(votes[sample] == samples.Labels[rowPairs[2 * sample]] ? 1 : 0);
        }

        for (int feature = 0; feature < lost.Length; feature++)
        {
            if (hasDetoured[feature] is { } flags)
            {
                var detoured = flags.AsSpan(0, count);
                TensorPrimitives.BitwiseAnd<byte>(detoured, wasRight, detoured);
                lost[feature] += detoured.Count((byte)1);
                detoured.Clear();
            }
        }
    }

    /// <summary>A detour is packed in one word, so that it moves in one step.</summary>
    private readonly struct Detour(int sample, int permuted)
    {
        private readonly long both = ((long)permuted << 32) | (uint)sample;

        public int Sample => (int)both;

        public int Permuted => (int)(both >> 32);
    }
}
