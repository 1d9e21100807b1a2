using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SidecarRs.Methods.Classifiers.Trees;

/// <summary>
/// Turns the sets of pixels at a tree's leaves into each pixel's leaf number. Where leaves are many and all different,
/// that is far quicker than visiting the pixels of each.
/// </summary>
internal sealed class LeafNumbers
{
    public const int Pixels = 512;

    public const int Digits = 1 << DigitBits;

    private const int DigitBits = 6;
    private const int PixelsPerVector = 16;

    private readonly Vector512<ulong>[] byBit = new Vector512<ulong>[2 * DigitBits];
    private readonly ushort[] numbers = new ushort[Pixels];

    /// <summary>The pixels by the lower digit of their leaf's number, and then by the upper one.</summary>
    public Vector512<ulong>[] ByDigit { get; } = new Vector512<ulong>[2 * Digits];

    /// <summary>Also begins anew.</summary>
    /// <param name="count">Of the leaves; below 4,096.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<ushort> Take(int count)
    {
        Array.Clear(byBit);
        SplitIntoBits(ByDigit.AsSpan(0, Math.Min(count, Digits)), byBit.AsSpan(0, DigitBits));
        SplitIntoBits(ByDigit.AsSpan(Digits, ((count - 1) >> DigitBits) + 1), byBit.AsSpan(DigitBits));

        var ownBit = Vector256.Create(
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
            (ushort)32768
        );
        var planes = MemoryMarshal.Cast<Vector512<ulong>, ushort>(byBit.AsSpan());
        var results = MemoryMarshal.Cast<ushort, Vector256<ushort>>(numbers.AsSpan());
        int highestBit = BitOperations.Log2((uint)count);
        for (int group = 0; group < results.Length; group++)
        {
            var number = Vector256<ushort>.Zero;
            for (int bit = highestBit; bit >= 0; bit--)
            {
                // A comparison that holds gives −1.
                var flags = Vector256.Create(planes[(bit * (Pixels / PixelsPerVector)) + group]);
                number = number + number - Vector256.Equals(flags & ownBit, ownBit);
            }

            results[group] = number;
        }

        return numbers;
    }

    /// <summary>Empties the digits' sets. The upper half of them has the highest bit, and is then folded onto the lower.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SplitIntoBits(Span<Vector512<ulong>> digits, Span<Vector512<ulong>> bits)
    {
        for (int digit = digits.Length - 1; digit > 0; digit--)
        {
            int bit = BitOperations.Log2((uint)digit);
            bits[bit] |= digits[digit];
            digits[digit - (1 << bit)] |= digits[digit];
        }

        digits.Clear();
    }
}
