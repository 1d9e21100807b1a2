using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SidecarRs.Methods.Classifiers.Trees;

/// <summary>Sends 512 pixels through a tree at once: a set of pixels is a 512-bit mask, and a split is two ANDs.</summary>
internal sealed class SlicedTreePredictor : IBlockPredictor
{
    private const int Pixels = LeafNumbers.Pixels;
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
    private readonly LeafNumbers leaves = new();
    private readonly TreeWalk walk = new(Pixels);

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

    /// <returns>One row per class, valid until the next call.</returns>
    public float[] Score(float[] features)
    {
        for (int feature = 0; feature < model.FeatureCount; feature++)
        {
            BuildMasks(feature, features.AsSpan(feature * Pixels, Pixels));
        }

        Array.Clear(scores);
        Array.Clear(voteCounters);
        for (int tree = 0; tree < sliced.Trees.Length; tree++)
        {
            if (sliced.Trees[tree].Ends.Length > 0)
            {
                AddByNumber(model.Trees[tree], sliced.Trees[tree], features);
            }
            else
            {
                AddVotes(sliced.Trees[tree].Programs[0]);
            }
        }

        for (int counter = 0; counter < voteCounters.Length; counter++)
        {
            var (label, plane) = Math.DivRem(counter, planes);
            AddScore(voteCounters.AsSpan(counter, 1), label, score: 1 << plane);
        }

        return scores;
    }

    public void Predict(float[] features, int[] labels, float[]? probabilities)
    {
        ClassScores.PickHighest(Score(features), labels);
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

    /// <summary>Counts the votes of the pixels at a tree's exits, and empties those slots for the next tree.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddVotes(TreeProgram program)
    {
        Split(program.Steps);
        foreach (var exit in program.Exits)
        {
            // Adds 1 to the counters of all these pixels at once, as a binary adder does.
            var carry = slots.All[exit.Slot];
            foreach (ref var plane in voteCounters.AsSpan(exit.Key * planes, planes))
            {
                (plane, carry) = (plane ^ carry, plane & carry);
            }

            slots.All[exit.Slot] = default;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddByNumber(DecisionTree tree, CompiledTree compiled, float[] features)
    {
        var sets = slots.All;
        foreach (var program in compiled.Programs)
        {
            Split(program.Steps);
            foreach (var exit in program.Exits)
            {
                leaves.ByDigit[exit.Key] = sets[exit.Slot];
                sets[exit.Slot] = default;
            }
        }

        var numbers = leaves.Take(compiled.Ends.Length);
        if (compiled.Scores is var (label, values))
        {
            var row = scores.AsSpan(label * Pixels, numbers.Length);
            for (int pixel = 0; pixel < numbers.Length; pixel++)
            {
                row[pixel] += values[numbers[pixel]];
            }

            return;
        }

        for (int pixel = 0; pixel < numbers.Length; pixel++)
        {
            walk.Add(pixel, compiled.Ends[numbers[pixel]]);
        }

        walk.Finish(tree.Nodes, features, scores);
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
