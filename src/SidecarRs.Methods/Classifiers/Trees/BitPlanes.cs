using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SidecarRs.Methods.Classifiers.Trees;

/// <summary>A small number for each pixel, as sets: plane p holds the pixels in whose number bit p is set.</summary>
internal static class BitPlanes
{
    public const int Most = 16;

    private const int PixelsPerVector = 16;

    public static int NeededFor(int largest) => int.Log2(largest) + 1;

    /// <summary>Adds 1 to the numbers of all these pixels at once, as a binary adder does.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Increment(Span<PixelMask> planes, PixelMask pixels)
    {
        var carry = pixels;
        foreach (ref var plane in planes)
        {
            var before = plane;
            plane = before ^ carry;
            carry = before & carry;
        }
    }

    /// <summary>
    /// Numbers each pixel by the set that it is in. The odd sets have the lowest bit; then each two become one, and the
    /// odd ones of those have the next.
    /// </summary>
    /// <param name="sets">They are used up.</param>
    /// <returns>How many planes were filled.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int FromSets(Span<PixelMask> sets, Span<PixelMask> planes)
    {
        int filled = 0;
        for (; sets.Length > 1; sets = sets[..((sets.Length + 1) / 2)])
        {
            PixelMask plane = default;
            for (int odd = 1; odd < sets.Length; odd += 2)
            {
                plane |= sets[odd];
                sets[odd >> 1] = sets[odd - 1] | sets[odd];
            }

            if (int.IsOddInteger(sets.Length))
            {
                sets[sets.Length / 2] = sets[^1];
            }

            planes[filled++] = plane;
        }

        return filled;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ToNumbers(ReadOnlySpan<PixelMask> planes, Span<ushort> numbers)
    {
        var ownBit = Vector256.Create<ushort>([
            1,
            2,
            4,
            8,
            16,
            32,
            64,
            128,
            256,
            512,
            1024,
            2048,
            4096,
            8192,
            16384,
            32768,
        ]);
        var words = MemoryMarshal.Cast<PixelMask, ushort>(planes);
        var results = MemoryMarshal.Cast<ushort, Vector256<ushort>>(numbers);
        for (int group = 0; group < results.Length; group++)
        {
            var number = Vector256<ushort>.Zero;
            for (int bit = planes.Length - 1; bit >= 0; bit--)
            {
                // A comparison that holds gives −1.
                var flags = Vector256.Create(words[(bit * (PixelMask.Pixels / PixelsPerVector)) + group]);
                number = number + number - Vector256.Equals(flags & ownBit, ownBit);
            }

            results[group] = number;
        }
    }
}
