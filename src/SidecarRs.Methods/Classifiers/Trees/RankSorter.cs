using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SidecarRs.Methods.Classifiers.Trees;

/// <summary>
/// Sorts a tree node's samples by one feature. A key holds the rank in
/// its upper half and a payload in its lower half, so that whoever scans the keys needs no other memory.
/// </summary>
internal sealed class RankSorter
{
    private const int PayloadBits = 32;
    private const int RadixSortFrom = 64;
    private const int NarrowestDigit = 7;
    private const int WidestDigit = 11;

    private readonly int[] buckets = new int[1 << WidestDigit];
    private readonly int[] shortKeys = new int[RadixSortFrom];
    private ulong[] keys = [];
    private ulong[] spareKeys = [];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int RankOf(ulong key) => (int)(key >> PayloadBits);

    /// <returns>Keys by ascending value, whose payloads are the values' places.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ulong[] SortValues(float[] values)
    {
        ulong[] keys = GC.AllocateUninitializedArray<ulong>(values.Length);
        ulong[] spare = GC.AllocateUninitializedArray<ulong>(values.Length);
        for (int i = 0; i < values.Length; i++)
        {
            // With the sign bit flipped, and all others too in negative numbers, floats are in the order of their bits.
            int bits = BitConverter.SingleToInt32Bits(values[i]);
            keys[i] = ((ulong)(uint)(bits ^ ((bits >> 31) | int.MinValue)) << PayloadBits) | (uint)i;
        }

        Span<int> buckets = stackalloc int[1 << WidestDigit];
        for (int shift = PayloadBits; shift < 64; shift += WidestDigit)
        {
            SortByDigit(keys, spare, shift, buckets);
            (keys, spare) = (spare, keys);
        }

        return keys;
    }

    /// <param name="payloads">There is one for each of the rows, in their order.</param>
    /// <returns>The keys by ascending rank, valid until the next call. Empty if all ranks are equal.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<ulong> Sort(ReadOnlySpan<int> rows, int[] ranks, uint[] payloads)
    {
        if (keys.Length < rows.Length)
        {
            keys = GC.AllocateUninitializedArray<ulong>(rows.Length);
            spareKeys = GC.AllocateUninitializedArray<ulong>(rows.Length);
        }

        var unsorted = keys.AsSpan(0, rows.Length);
        int firstRank = ranks[rows[0]];
        int differingBits = 0;
        for (int i = 0; i < rows.Length; i++)
        {
            int rank = ranks[rows[i]];
            differingBits |= rank ^ firstRank;
            unsorted[i] = ((ulong)rank << PayloadBits) | payloads[i];
        }

        if (differingBits == 0)
        {
            return [];
        }

        if (rows.Length < RadixSortFrom)
        {
            SortByCounting(unsorted, spareKeys);
            return spareKeys.AsSpan(0, rows.Length);
        }

        // A radix sort. Wide digits save passes, once there are enough rows to pay for their buckets.
        int bits = BitOperations.Log2((uint)differingBits) + 1;
        int widest = Math.Clamp(BitOperations.Log2((uint)rows.Length) + 1, NarrowestDigit, WidestDigit);
        int passes = (bits + widest - 1) / widest;
        int digitBits = (bits + passes - 1) / passes;
        for (int pass = 0; pass < passes; pass++)
        {
            int shift = PayloadBits + (pass * digitBits);
            SortByDigit(keys.AsSpan(0, rows.Length), spareKeys, shift, buckets.AsSpan(0, 1 << digitBits));
            (keys, spareKeys) = (spareKeys, keys);
        }

        return keys.AsSpan(0, rows.Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SortByDigit(Span<ulong> source, ulong[] destination, int shift, Span<int> buckets)
    {
        int mask = buckets.Length - 1;
        buckets.Clear();
        foreach (ulong key in source)
        {
            buckets[(int)(key >> shift) & mask]++;
        }

        // From each digit's count to where its keys begin.
        int position = 0;
        foreach (ref int bucket in buckets)
        {
            int count = bucket;
            bucket = position;
            position += count;
        }

        foreach (ulong key in source)
        {
            destination[buckets[(int)(key >> shift) & mask]++] = key;
        }
    }

    /// <summary>A key's place is the number of smaller ones. That is quadratic, but has no branch to mispredict.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SortByCounting(Span<ulong> source, ulong[] destination)
    {
        int paddedLength = (source.Length + Vector<int>.Count - 1) & -Vector<int>.Count;
        var distinct = shortKeys.AsSpan(0, paddedLength);
        var vectors = MemoryMarshal.Cast<int, Vector<int>>(distinct);
        vectors[^1] = new Vector<int>(int.MaxValue);

        // The position breaks ties, so that no two keys claim one place.
        for (int i = 0; i < source.Length; i++)
        {
            distinct[i] = (RankOf(source[i]) * RadixSortFrom) + i;
        }

        for (int i = 0; i < source.Length; i++)
        {
            var key = new Vector<int>(distinct[i]);
            var smaller = Vector<int>.Zero;
            foreach (var others in vectors)
            {
                // A comparison that holds gives −1.
                smaller -= Vector.LessThan(others, key);
            }

            destination[Vector.Sum(smaller)] = source[i];
        }
    }
}
