using System.Numerics;
using System.Runtime.CompilerServices;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Classifiers.Trees;

/// <summary>
/// Tells from a histogram in which stretches of a feature the purest threshold must lie, so that only those members need be
/// sorted. Most features cannot beat the best so far, and need no sorting at all. The result is that of a full search.
/// </summary>
/// <remarks>
/// Purity is Σ count² / size, added over both sides. If a side of size n has the class shares p, and gets some of a bucket
/// of size m, each sample of class k adds at most g + (1 − g)·m / (n + m) to it, where g = 2pₖ − Σp².
/// </remarks>
internal sealed class PurityBounds(NodeClasses node, int capacity, int classCount)
{
    public const int MembersAtOnce = 64;

    private const int MembersPerBucket = 5;
    private const int FewestBuckets = 16;
    private const int MostBuckets = 512;
    private const int RowLength = MostBuckets + 1;

    // This is a share of the node's size. It is far more than rounding in single precision can take from a bound.
    private const float Margin = 1e-5f;

    // For each class of the node, this is the weight that lies before each bucket.
    private readonly int[] before = new int[classCount * RowLength];

    // This is each member's bucket in the latest feature.
    private readonly int[] bucketOf = new int[capacity + MembersAtOnce];
    private readonly float[] upperBounds = new float[MostBuckets];
    private int bucketCount;
    private float needed;

    public int WeightBefore(int run, int bucket) => before[(run * RowLength) + bucket];

    /// <summary>A bit for each of the members from a start on that lies in these buckets. Beyond the last member any may be set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong MembersIn(int firstBucket, int lastBucket, int start)
    {
        ref int buckets = ref bucketOf.AsSpan(start, MembersAtOnce)[0];
        var (below, above) = (new Vector<int>(firstBucket - 1), new Vector<int>(lastBucket + 1));
        ulong inside = 0;
        for (int offset = 0; offset < MembersAtOnce; offset += Vector<int>.Count)
        {
            var some = Vector.LoadUnsafe(ref buckets, (nuint)offset);
            inside |= (ulong)Lanewise.Bits(Vector.GreaterThan(some, below) & Vector.GreaterThan(above, some)) << offset;
        }

        return inside;
    }

    /// <param name="ranks">There is one for each member, with room for a vector beyond them.</param>
    /// <returns>False if all ranks are equal.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Count(int[] ranks, int members)
    {
        var lowest = new Vector<int>(ranks[0]);
        var highest = lowest;
        lowest.CopyTo(ranks, members);
        for (int first = 0; first < members; first += Vector<int>.Count)
        {
            lowest = Vector.Min(lowest, new Vector<int>(ranks, first));
            highest = Vector.Max(highest, new Vector<int>(ranks, first));
        }

        int lowestRank = -Lanewise.Largest(-lowest);
        int span = Lanewise.Largest(highest) - lowestRank;
        if (span == 0)
        {
            return false;
        }

        // Rounding cannot do harm: all that counts is that a higher rank never gets an earlier bucket.
        bucketCount = Math.Clamp(
            members / MembersPerBucket / FewestBuckets * FewestBuckets,
            FewestBuckets,
            MostBuckets
        );
        float scale = (bucketCount - 0.5f) / span;
        for (int first = 0; first < members; first += Vector<int>.Count)
        {
            var offsets = Vector.ConvertToSingle(new Vector<int>(ranks, first) - new Vector<int>(lowestRank));
            Vector.ConvertToInt32Native(offsets * scale).CopyTo(bucketOf, first);
        }

        var runs = node.Runs;
        for (int run = 0; run < runs.Length; run++)
        {
            var ofClass = runs[run].Start..runs[run].End;
            Accumulate(
                bucketOf.AsSpan(ofClass),
                node.Weights.AsSpan(ofClass),
                before.AsSpan((run * RowLength) + 1, bucketCount)
            );
        }

        return true;
    }

    /// <summary>Whether some threshold may exceed a given purity.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool MayBeat(double toBeat)
    {
        var reached = new Vector<float>((float)toBeat);
        var highestBound = Vector<float>.Zero;
        for (int bucket = 0; bucket < bucketCount; bucket += Vector<float>.Count)
        {
            var bounds = UpperBounds(bucket, out var atEnds);
            bounds.CopyTo(upperBounds, bucket);
            highestBound = Vector.MaxNative(highestBound, bounds);
            reached = Vector.MaxNative(reached, atEnds);
        }

        needed = Lanewise.Largest(reached) - (Margin * node.Size);
        return !Vector.LessThanAll(highestBound, new Vector<float>(needed));
    }

    /// <summary>After <see cref="MayBeat"/>, finds the next buckets in a row that may hold the purest threshold.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (int First, int Last)? NextStretch(int from)
    {
        // Sorting a few buckets more costs less than another pass over the members.
        const int LongestGap = 3;

        var bounds = upperBounds.AsSpan(0, bucketCount);
        int first = from;
        while (first < bounds.Length && bounds[first] < needed)
        {
            first++;
        }

        int last = first;
        for (int next = first + 1; next < bounds.Length && next <= last + 1 + LongestGap; next++)
        {
            last = bounds[next] < needed ? last : next;
        }

        return first < bounds.Length ? (first, last) : null;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Accumulate(ReadOnlySpan<int> buckets, ReadOnlySpan<int> weights, Span<int> totals)
    {
        totals.Clear();
        weights = weights[..buckets.Length];
        ref int first = ref totals[0];
        for (int i = 0; i < buckets.Length; i++)
        {
            Unsafe.Add(ref first, (uint)buckets[i]) += weights[i];
        }

        int sum = 0;
        foreach (ref int total in totals)
        {
            sum += total;
            total = sum;
        }
    }

    /// <summary>Bounds the purity of any threshold within each of some buckets, or at either end of it.</summary>
    /// <param name="atEnds">The purity at each one's upper end.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<float> UpperBounds(int bucket, out Vector<float> atEnds)
    {
        var runs = node.Runs;
        Vector<float> leftSize = default;
        Vector<float> rightSize = default;
        Vector<float> ownSize = default;
        Vector<float> leftSquares = default;
        Vector<float> rightSquares = default;
        Vector<float> throughSquares = default;
        for (int run = 0; run < runs.Length; run++)
        {
            var (left, own, right) = CountsAround(run, runs[run].Size, bucket);
            leftSize += left;
            ownSize += own;
            rightSize += right;
            leftSquares += left * left;
            rightSquares += right * right;
            throughSquares += (left + own) * (left + own);
        }

        var perLeft = Reciprocal(leftSize);
        var perRight = Reciprocal(rightSize);
        var perThrough = Reciprocal(leftSize + ownSize);
        var leftPurity = leftSquares * perLeft;
        var rightPurity = rightSquares * perRight;
        atEnds = (throughSquares * perThrough) + rightPurity;

        // What a sample adds is linear in its class's count: 1 − (1 − g)·n / (n + m).
        var perRest = Reciprocal(rightSize + ownSize);
        var leftBase = Vector<float>.One - ((leftSize + leftPurity) * perThrough);
        var rightBase = Vector<float>.One - ((rightSize + rightPurity) * perRest);
        var bounds = leftPurity + rightPurity;
        for (int run = 0; run < runs.Length; run++)
        {
            var (left, own, right) = CountsAround(run, runs[run].Size, bucket);
            bounds +=
                own
                * Vector.MaxNative(leftBase + ((left + left) * perThrough), rightBase + ((right + right) * perRest));
        }

        return bounds;
    }

    /// <summary>Gives the reciprocal of a size, or 1 for an empty side, whose sums are all 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Reciprocal(Vector<float> size) =>
        Vector<float>.One / Vector.MaxNative(size, Vector<float>.One);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (Vector<float> Left, Vector<float> Own, Vector<float> Right) CountsAround(int run, int size, int bucket)
    {
        ref int start = ref before[(run * RowLength) + bucket];
        var left = Vector.LoadUnsafe(ref start);
        var through = Vector.LoadUnsafe(ref start, 1);
        return (
            Vector.ConvertToSingle(left),
            Vector.ConvertToSingle(through - left),
            Vector.ConvertToSingle(new Vector<int>(size) - through)
        );
    }
}
