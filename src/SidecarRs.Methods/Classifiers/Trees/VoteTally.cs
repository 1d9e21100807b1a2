using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Classifiers.Trees;

/// <summary>What the trees have said so far about a block of pixels: votes in binary counters, and scores.</summary>
/// <param name="defaultLabel">The class whose votes are not counted.</param>
internal sealed class VoteTally(int classCount, int votingTrees, int defaultLabel)
{
    private const int Pixels = PixelMask.Pixels;

    private readonly int planes = BitPlanes.NeededFor(votingTrees);
    private readonly AlignedArray<PixelMask> counters = new(classCount * BitPlanes.NeededFor(votingTrees));
    private readonly PixelMask[] leafPlanes = new PixelMask[BitPlanes.Most];
    private readonly ushort[] numbers = new ushort[Pixels];
    private readonly float[] scores = new float[classCount * Pixels];
    private readonly float[] totals = new float[classCount * Pixels];
    private readonly float[] votes = new float[Pixels];
    private readonly float[] defaultVotes = new float[Pixels];

    /// <summary>The pixels that the present tree has voted for, by class. <see cref="CountMarked"/> empties them.</summary>
    public PixelMask[] Marked { get; } = new PixelMask[classCount];

    /// <summary>The pixels that a tree must still classify. It may do so for the others too, or leave them to the default class.</summary>
    public PixelMask Undecided { get; private set; }

    public void Clear()
    {
        Undecided = PixelMask.All;
        Array.Clear(scores);
        counters.Span.Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Count(int label, PixelMask voters) =>
        BitPlanes.Increment(counters.Span.Slice(label * planes, planes), voters);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CountMarked()
    {
        for (int label = 0; label < Marked.Length; label++)
        {
            if (Marked[label].AnyBit == 1)
            {
                Count(label, Marked[label]);
                Marked[label] = default;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void AddScore(PixelMask* pixels, TreeNode leaf)
    {
        var row = scores.AsSpan(leaf.Target * Pixels, Pixels);
        for (int word = 0; word < PixelMask.Words; word++)
        {
            // Each turn takes the lowest bit that is set, and clears it.
            for (ulong bits = ((ulong*)pixels)[word]; bits != 0; bits &= bits - 1)
            {
                row[(word * 64) + BitOperations.TrailingZeroCount(bits)] += leaf.Value;
            }
        }
    }

    /// <summary>Adds the scores of all a tree's leaves. Numbering the pixels by their leaf is far quicker than visiting those of each.</summary>
    /// <param name="sets">There is one for each leaf. They are used up.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddScores(Span<PixelMask> sets, int label, float[] values)
    {
        int planeCount = BitPlanes.FromSets(sets, leafPlanes);
        Span<ushort> leafOf = numbers;
        BitPlanes.ToNumbers(leafPlanes.AsSpan(0, planeCount), leafOf);
        var row = scores.AsSpan(label * Pixels, leafOf.Length);
        for (int pixel = 0; pixel < leafOf.Length; pixel++)
        {
            row[pixel] += values[leafOf[pixel]];
        }
    }

    /// <summary>
    /// Gives a label to the undecided pixels whose leading class is ahead by more than the votes still to come. Their totals
    /// mean nothing afterwards.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Decide(int votesCast, int[] labels)
    {
        float[] soFar = Totals(votesCast);
        var toCome = new Vector<float>(votingTrees - votesCast);
        Span<ulong> words = stackalloc ulong[PixelMask.Words];
        ref var undecided = ref MemoryMarshal.Cast<ulong, PixelMask>(words)[0];
        undecided = Undecided;
        for (int pixel = 0; pixel < Pixels; pixel += Vector<float>.Count)
        {
            var first = -Vector<float>.One;
            var second = -Vector<float>.One;
            var leader = Vector<int>.Zero;
            for (int label = 0; label < classCount; label++)
            {
                var total = new Vector<float>(soFar, (label * Pixels) + pixel);
                leader = Vector.ConditionalSelect(Vector.GreaterThan(total, first), new Vector<int>(label), leader);
                second = Vector.MaxNative(second, Vector.MinNative(first, total));
                first = Vector.MaxNative(first, total);
            }

            // After the last vote, a tie goes to the first class.
            var isDecided = Vector.GreaterThan(first - second, toCome) | Vector.Equals(toCome, Vector<float>.Zero);
            var known = new Vector<int>(labels, pixel);
            var isNew = isDecided & Vector.Equals(known, new Vector<int>(Classifier.NoLabel));
            Vector.ConditionalSelect(isNew, leader, known).CopyTo(labels, pixel);
            words[pixel / 64] &= ~((ulong)Lanewise.Bits(isDecided) << pixel);
        }

        Undecided = undecided;
    }

    /// <returns>One row for each class. They are valid until the next call.</returns>
    public float[] Totals() => Totals(votingTrees);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float[] Totals(int votesCast)
    {
        if (votingTrees == 0)
        {
            return scores;
        }

        scores.CopyTo(totals, 0);
        Array.Fill(defaultVotes, votesCast);
        for (int label = 0; label < classCount; label++)
        {
            if (label != defaultLabel)
            {
                ReadVotes(label);
                WeightedSum.Add(votes, weight: 1, totals.AsSpan(label * Pixels, Pixels));
                WeightedSum.Add(votes, weight: -1, defaultVotes);
            }
        }

        WeightedSum.Add(defaultVotes, weight: 1, totals.AsSpan(defaultLabel * Pixels, Pixels));
        return totals;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadVotes(int label)
    {
        BitPlanes.ToNumbers(counters.Span.Slice(label * planes, planes), numbers);
        for (int pixel = 0; pixel < Pixels; pixel += Vector<ushort>.Count)
        {
            Vector.Widen(new Vector<ushort>(numbers, pixel), out var first, out var second);
            Vector.ConvertToSingle(Vector.AsVectorInt32(first)).CopyTo(votes, pixel);
            Vector.ConvertToSingle(Vector.AsVectorInt32(second)).CopyTo(votes, pixel + Vector<float>.Count);
        }
    }
}
