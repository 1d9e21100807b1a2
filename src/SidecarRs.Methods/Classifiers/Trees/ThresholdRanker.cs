using System.Numerics;
using System.Runtime.CompilerServices;

namespace SidecarRs.Methods.Classifiers.Trees;

/// <summary>Counts the thresholds below a value. A table of equal buckets leaves the search only a few steps.</summary>
internal sealed class ThresholdRanker
{
    private const int BucketsPerThreshold = 4;

    private readonly float[] padded;
    private readonly int[] firstOfBucket;
    private readonly float lowest;
    private readonly float scale;
    private readonly int fullestBucket;

    /// <param name="thresholds">There is at least one, and they are in ascending order.</param>
    public ThresholdRanker(float[] thresholds)
    {
        int lastBucket = BucketsPerThreshold * thresholds.Length;
        firstOfBucket = new int[lastBucket + 1];
        lowest = thresholds[0];

        // A single threshold spans nothing, and the scale must stay finite.
        double span = (double)thresholds[^1] - thresholds[0];
        scale = (float)Math.Min(1e30, lastBucket / span);

        int[] sizes = new int[lastBucket + 1];
        foreach (float threshold in thresholds)
        {
            sizes[Buckets(new Vector<float>(threshold))[0]]++;
        }

        for (int bucket = 1; bucket <= lastBucket; bucket++)
        {
            firstOfBucket[bucket] = firstOfBucket[bucket - 1] + sizes[bucket - 1];
        }

        // Every search is as long as the fullest bucket needs, so it may run past the last threshold.
        fullestBucket = sizes.Max();
        padded = [.. thresholds, .. Enumerable.Repeat(float.PositiveInfinity, fullestBucket)];
    }

    /// <summary>A binary search without branches. All values take each step together, so that their loads overlap.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Rank(ReadOnlySpan<float> values, Span<int> ranks)
    {
        ranks = ranks[..values.Length];
        int inWholeVectors = values.Length & -Vector<float>.Count;
        for (int i = 0; i < inWholeVectors; i += Vector<float>.Count)
        {
            Buckets(new Vector<float>(values[i..])).CopyTo(ranks[i..]);
        }

        for (int i = inWholeVectors; i < values.Length; i++)
        {
            ranks[i] = Buckets(new Vector<float>(values[i]))[0];
        }

        ReadOnlySpan<int> firstOf = firstOfBucket;
        foreach (ref int rank in ranks)
        {
            rank = firstOf[rank];
        }

        for (int remaining = fullestBucket + 1; remaining > 1; remaining -= remaining / 2)
        {
            int half = remaining / 2;
            ref float probe = ref padded[half - 1];
            for (int i = 0; i < values.Length; i++)
            {
                int isAbove = Unsafe.Add(ref probe, ranks[i]) < values[i] ? 1 : 0;
                ranks[i] += half & -isAbove;
            }
        }
    }

    // Rounding cannot do harm: all that counts is that a larger value never gets an earlier bucket.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<int> Buckets(Vector<float> values)
    {
        var positions = Vector.MaxNative((values - new Vector<float>(lowest)) * scale, Vector<float>.Zero);
        return Vector.ConvertToInt32Native(Vector.MinNative(positions, new Vector<float>(firstOfBucket.Length - 1)));
    }
}
