using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SidecarRs.Methods.Classifiers.Trees;

/// <summary>
/// Some of a block's pixels, one bit each. It is in halves, because without AVX-512 a 512-bit value would be kept in
/// memory instead of registers.
/// </summary>
internal readonly record struct PixelMask(Vector256<ulong> Low, Vector256<ulong> High)
{
    public const int Pixels = 512;
    public const int Words = Pixels / 64;

    public static PixelMask All => new(Vector256<ulong>.AllBitsSet, Vector256<ulong>.AllBitsSet);

    /// <summary>0 if it is empty, and otherwise 1.</summary>
    public int AnyBit
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (Low | High) != Vector256<ulong>.Zero ? 1 : 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PixelMask operator &(PixelMask one, PixelMask other) =>
        new(one.Low & other.Low, one.High & other.High);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PixelMask operator |(PixelMask one, PixelMask other) =>
        new(one.Low | other.Low, one.High | other.High);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PixelMask operator ^(PixelMask one, PixelMask other) =>
        new(one.Low ^ other.Low, one.High ^ other.High);
}
