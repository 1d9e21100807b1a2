using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Classifiers.Trees;

/// <summary>
/// For each threshold, the pixels of a block that do not exceed it. Thresholds with no pixel between them share a mask,
/// so a feature has at most 513, and they stay in the processor's cache however large the model is.
/// </summary>
internal sealed class ThresholdMasks
{
    private const int Pixels = PixelMask.Pixels;
    private const int Words = PixelMask.Words;
    private const int GroupSize = ThresholdIndex.GroupSize;

    // Leads from a bit for each of a group's thresholds that has new pixels, to how far each one's mask lies beyond the last group's.
    private static readonly Vector256<uint>[] Advances = [.. Enumerable.Range(0, 1 << GroupSize).Select(AdvancesOf)];

    private readonly ThresholdIndex index;
    private readonly int[] ranks = new int[Pixels];
    private readonly byte[] hasNewPixels;

    // This is each feature's first mask. It stays empty, for the thresholds below all pixels.
    private readonly int[] firstMask;

    public ThresholdMasks(ThresholdIndex index)
    {
        this.index = index;
        hasNewPixels = new byte[index.FirstGroup[^1]];
        Places = new AlignedArray<uint>(hasNewPixels.Length * GroupSize);
        firstMask = new int[index.Thresholds.Length + 1];
        foreach (var (feature, thresholds) in index.Thresholds.Index())
        {
            firstMask[feature + 1] = firstMask[feature] + 1 + Math.Min(Pixels, thresholds.Length + 1);

            // Where thresholds are few, each has a mask of its own, and this never changes.
            FlagsOf(feature).Fill(byte.MaxValue);
            Place(feature);
        }

        Masks = new AlignedArray<PixelMask>(firstMask[^1]);
    }

    public AlignedArray<PixelMask> Masks { get; }

    /// <summary>The first word of each threshold's mask, by the threshold's number.</summary>
    public AlignedArray<uint> Places { get; }

    /// <param name="features">A row for each.</param>
    public void Build(float[] features)
    {
        for (int feature = 0; feature < index.Thresholds.Length; feature++)
        {
            var values = features.AsSpan(feature * Pixels, Pixels);
            if (index.Rankers[feature] is { } ranker)
            {
                ranker.Rank(values, ranks);
                BuildFromRanks(feature);
            }
            else
            {
                var own = Masks.Span[(firstMask[feature] + 1)..firstMask[feature + 1]];
                FewThresholds.Mark(index.Thresholds[feature], values, MemoryMarshal.Cast<PixelMask, uint>(own));
            }
        }
    }

    private static Vector256<uint> AdvancesOf(int flags)
    {
        uint[] advances = new uint[GroupSize];
        for (int threshold = 0; threshold < GroupSize; threshold++)
        {
            advances[threshold] = (uint)(Words * int.PopCount(flags & ((2 << threshold) - 1)));
        }

        return Vector256.Create(advances);
    }

    private Span<byte> FlagsOf(int feature) =>
        hasNewPixels.AsSpan(index.FirstGroup[feature]..index.FirstGroup[feature + 1]);

    /// <returns>The feature's last mask.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Place(int feature)
    {
        var flags = FlagsOf(feature);
        var places = MemoryMarshal
            .Cast<uint, Vector256<uint>>(Places.Span)
            .Slice(index.FirstGroup[feature], flags.Length);
        var advances = Advances;
        int last = firstMask[feature];
        for (int group = 0; group < flags.Length; group++)
        {
            places[group] = Vector256.Create((uint)(last * Words)) + advances[flags[group]];
            last += BitOperations.PopCount(flags[group]);
        }

        return last;
    }

    /// <summary>Marks each pixel at the first threshold that it does not exceed; a running OR then gives every "x ≤ t".</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void BuildFromRanks(int feature)
    {
        // A rank is at most the number of thresholds, for which there is room.
        var flags = FlagsOf(feature);
        flags.Clear();
        ref byte firstFlags = ref flags[0];
        foreach (int rank in ranks)
        {
            Unsafe.Add(ref firstFlags, (uint)rank / GroupSize) |= (byte)(1 << (rank & (GroupSize - 1)));
        }

        var used = Masks.Span[firstMask[feature]..(Place(feature) + 1)];
        used.Clear();
        uint* placeOf = Places.Start + (index.FirstGroup[feature] * GroupSize);
        for (int word = 0; word < Words; word++)
        {
            ulong* words = (ulong*)Masks.Start + word;
            ulong bit = 1;
            foreach (int rank in ranks.AsSpan(word * 64, 64))
            {
                words[placeOf[(uint)rank]] |= bit;
                bit += bit;
            }
        }

        PixelMask soFar = default;
        foreach (ref var mask in used)
        {
            soFar |= mask;
            mask = soFar;
        }
    }
}
