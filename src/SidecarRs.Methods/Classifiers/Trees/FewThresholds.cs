using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SidecarRs.Methods.Classifiers.Trees;

/// <summary>For a feature with few thresholds, comparing every pixel with all of them is faster than a search.</summary>
internal static class FewThresholds
{
    /// <summary>About where the search catches up. A count must also fit in a byte.</summary>
    public const int Most = 100;

    private const int PixelsAtOnce = 32;

    /// <summary>For each threshold, sets the bit of each pixel that does not exceed it.</summary>
    /// <param name="thresholds">These must be in ascending order.</param>
    /// <param name="values">A multiple of 32.</param>
    /// <param name="masks">These stand one after another, each with a bit for every value.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Mark(ReadOnlySpan<float> thresholds, ReadOnlySpan<float> values, Span<uint> masks)
    {
        if (thresholds.IsEmpty)
        {
            return;
        }

        int wordsPerMask = values.Length / PixelsAtOnce;
        var vectors = MemoryMarshal.Cast<float, Vector256<float>>(values);
        for (int word = 0; word < wordsPerMask; word++)
        {
            // As bytes, all 32 pixels take one comparison.
            var ranks = CountExceeded(thresholds, vectors.Slice(4 * word, 4));
            var nextIndex = Vector256<sbyte>.Zero;
            for (int index = 0; index < thresholds.Length; index++)
            {
                nextIndex += Vector256<sbyte>.One;
                masks[(index * wordsPerMask) + word] = Vector256
                    .LessThan(ranks, nextIndex)
                    .ExtractMostSignificantBits();
            }
        }
    }

    /// <param name="values">Four vectors.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<sbyte> CountExceeded(ReadOnlySpan<float> thresholds, ReadOnlySpan<Vector256<float>> values)
    {
        var (first, second, third, fourth) = (values[0], values[1], values[2], values[3]);
        Vector256<int> ofFirst = default;
        Vector256<int> ofSecond = default;
        Vector256<int> ofThird = default;
        Vector256<int> ofFourth = default;
        foreach (float threshold in thresholds)
        {
            // A comparison that holds gives −1.
            var limit = Vector256.Create(threshold);
            ofFirst -= Vector256.GreaterThan(first, limit).AsInt32();
            ofSecond -= Vector256.GreaterThan(second, limit).AsInt32();
            ofThird -= Vector256.GreaterThan(third, limit).AsInt32();
            ofFourth -= Vector256.GreaterThan(fourth, limit).AsInt32();
        }

        return Vector256.Narrow(Vector256.Narrow(ofFirst, ofSecond), Vector256.Narrow(ofThird, ofFourth));
    }
}
