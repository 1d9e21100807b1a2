using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SidecarRs.Methods.Classifiers.Trees;

/// <summary>Sends 512 pixels through a tree at once: a set of pixels is a 512-bit mask, and a split is two ANDs.</summary>
internal sealed class SlicedTreePredictor : IBlockPredictor
{
    private const int Pixels = 512;
    private const int Words = Pixels / 64;

    // Beyond these log-odds the sigmoid would overflow in single precision.
    private const float LargestLogOdds = 60;

    private readonly TreeEnsemble model;
    private readonly SlicedTrees sliced;

    // Per threshold, the pixels that do not exceed it.
    private readonly PixelSets atOrBelow;
    private readonly PixelSets slots;
    private readonly int[] ranks = new int[Pixels];
    private readonly float[] scores;

    // Per class, a binary counter of votes: plane p holds bit p of every pixel's count.
    private readonly Vector512<ulong>[] voteCounters;
    private readonly int planes;

    public SlicedTreePredictor(TreeEnsemble model, SlicedTrees sliced)
    {
        this.model = model;
        this.sliced = sliced;
        atOrBelow = new PixelSets(sliced.FirstMask[^1]);
        slots = new PixelSets(sliced.SlotCount);
        scores = new float[model.ClassCount * Pixels];
        planes = BitOperations.Log2((uint)model.Trees.Count) + 1;
        voteCounters = new Vector512<ulong>[model.ClassCount * planes];
    }

    public int BlockSize => Pixels;

    public void Predict(float[] features, int[] labels, float[]? probabilities)
    {
        for (int feature = 0; feature < model.FeatureCount; feature++)
        {
            BuildMasks(feature, features.AsSpan(feature * Pixels, Pixels));
        }

        Array.Clear(scores);
        Array.Clear(voteCounters);
        for (int tree = 0; tree < sliced.Programs.Length; tree++)
        {
            Split(sliced.Programs[tree].Steps);
            Collect(model.Trees[tree], sliced.Programs[tree].Exits, features);
        }

        for (int counter = 0; counter < voteCounters.Length; counter++)
        {
            var (label, plane) = Math.DivRem(counter, planes);
            AddScore(voteCounters.AsSpan(counter, 1), label, score: 1 << plane);
        }

        ClassScores.PickHighest(scores, labels);
        if (probabilities is not null)
        {
            scores.CopyTo(probabilities, 0);
            if (model.Boosted)
            {
                TensorPrimitives.Clamp<float>(probabilities, -LargestLogOdds, LargestLogOdds, probabilities);
                TensorPrimitives.Sigmoid(probabilities, probabilities);
            }

            ClassScores.Normalise(probabilities, Pixels);
        }
    }

    /// <summary>Marks each pixel at the first threshold that it does not exceed; a running OR then gives every "x ≤ t".</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BuildMasks(int feature, ReadOnlySpan<float> values)
    {
        var masks = atOrBelow.All[sliced.FirstMask[feature]..sliced.FirstMask[feature + 1]];
        if (sliced.Rankers[feature] is not { } ranker)
        {
            FewThresholds.Mark(sliced.Thresholds[feature], values, MemoryMarshal.Cast<Vector512<ulong>, uint>(masks));
            return;
        }

        Span<int> rank = ranks;
        ranker.Rank(values, rank);
        masks.Clear();
        var words = MemoryMarshal.Cast<Vector512<ulong>, ulong>(masks);
        for (int pixel = 0; pixel < rank.Length; pixel++)
        {
            // Word pixel / 64; a shift by the pixel's number takes its remainder by itself.
            words[(rank[pixel] * Words) + (pixel >> 6)] |= 1UL << pixel;
        }

        // In halves, because without AVX-512 a running 512-bit value would be kept in memory.
        var low = Vector256<ulong>.Zero;
        var high = Vector256<ulong>.Zero;
        var halves = MemoryMarshal.Cast<Vector512<ulong>, Vector256<ulong>>(masks);
        for (int half = 0; half + 1 < halves.Length; half += 2)
        {
            low |= halves[half];
            high |= halves[half + 1];
            halves[half] = low;
            halves[half + 1] = high;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Split(SplitStep[] steps)
    {
        slots.All[0] = Vector512<ulong>.AllBitsSet;
        ref ulong sets = ref Unsafe.As<Vector512<ulong>, ulong>(ref slots.All[0]);
        ref ulong masks = ref Unsafe.As<Vector512<ulong>, ulong>(ref atOrBelow.All[0]);
        foreach (ref readonly var step in steps.AsSpan())
        {
            ref ulong source = ref Unsafe.Add(ref sets, step.Source * Words);
            ref ulong mask = ref Unsafe.Add(ref masks, step.Mask * Words);
            ref ulong left = ref Unsafe.Add(ref sets, step.Left * Words);
            ref ulong right = ref Unsafe.Add(ref sets, step.Right * Words);

            // The vectors' width is a constant to the compiler, so only the lines that it needs are kept.
            Send(ref source, ref mask, ref left, ref right, 0);
            if (Vector<ulong>.Count < 8)
            {
                Send(ref source, ref mask, ref left, ref right, 4);
            }

            if (Vector<ulong>.Count < 4)
            {
                Send(ref source, ref mask, ref left, ref right, 2);
                Send(ref source, ref mask, ref left, ref right, 6);
            }
        }
    }

    /// <summary>Empties one vector's worth of the source: pixels in the mask go left, the others right.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Send(ref ulong source, ref ulong mask, ref ulong left, ref ulong right, nuint word)
    {
        var arrived = Vector.LoadUnsafe(ref source, word);
        var below = arrived & Vector.LoadUnsafe(ref mask, word);
        Vector<ulong>.Zero.StoreUnsafe(ref source, word);
        (Vector.LoadUnsafe(ref left, word) | below).StoreUnsafe(ref left, word);
        (Vector.LoadUnsafe(ref right, word) | (arrived ^ below)).StoreUnsafe(ref right, word);
    }

    /// <summary>Scores the pixels that wait at a tree's exits, and empties those slots for the next tree.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Collect(DecisionTree tree, TreeExit[] exits, float[] features)
    {
        foreach (var exit in exits)
        {
            var arrived = slots.All.Slice(exit.Slot, 1);
            var node = tree.Nodes[exit.Node];
            if (!node.IsLeaf)
            {
                Walk(tree, exit.Node, arrived, features);
            }
            else if (node.Value == 1)
            {
                // A vote: add 1 to the counters of all these pixels at once, as a binary adder does.
                var carry = arrived[0];
                foreach (ref var plane in voteCounters.AsSpan(node.Target * planes, planes))
                {
                    (plane, carry) = (plane ^ carry, plane & carry);
                }
            }
            else
            {
                AddScore(arrived, node.Target, node.Value);
            }

            arrived[0] = default;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddScore(Span<Vector512<ulong>> set, int label, float score)
    {
        var words = MemoryMarshal.Cast<Vector512<ulong>, ulong>(set);
        var row = scores.AsSpan(label * Pixels, Pixels);

        // Each turn takes the lowest bit that is set, and clears it.
        for (int word = 0; word < Words; word++)
        {
            for (ulong bits = words[word]; bits != 0; bits &= bits - 1)
            {
                row[(word * 64) + BitOperations.TrailingZeroCount(bits)] += score;
            }
        }
    }

    /// <summary>Takes each pixel of a set through a subtree that was not compiled.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Walk(DecisionTree tree, int start, Span<Vector512<ulong>> set, float[] features)
    {
        var words = MemoryMarshal.Cast<Vector512<ulong>, ulong>(set);
        var nodes = tree.Nodes;
        for (int word = 0; word < Words; word++)
        {
            for (ulong bits = words[word]; bits != 0; bits &= bits - 1)
            {
                int pixel = (word * 64) + BitOperations.TrailingZeroCount(bits);
                int node = start;
                while (!nodes[node].IsLeaf)
                {
                    node = tree.Next(node, features[(nodes[node].Feature * Pixels) + pixel]);
                }

                scores[(nodes[node].Target * Pixels) + pixel] += nodes[node].Value;
            }
        }
    }

    /// <summary>Each set in a cache line of its own; across two, every load and store would cost double.</summary>
    private readonly struct PixelSets
    {
        private const int LineBytes = 64;

        private readonly ulong[] words;
        private readonly int start;

        public PixelSets(int count)
        {
            words = GC.AllocateArray<ulong>((count + 1) * Words, pinned: true);
            nint address = Marshal.UnsafeAddrOfPinnedArrayElement(words, 0);
            int bytesToNextLine = (int)(-address & (LineBytes - 1));
            start = bytesToNextLine / sizeof(ulong);
        }

        public Span<Vector512<ulong>> All =>
            MemoryMarshal.Cast<ulong, Vector512<ulong>>(words.AsSpan(start, words.Length - Words));
    }
}
