using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SidecarRs.Methods.Numerics;

/// <summary>One width of float vector, so that a kernel is written once for AVX-512, AVX2 and NEON.</summary>
internal interface ILanes<TVector>
    where TVector : struct
{
    static abstract int Count { get; }

    static abstract TVector Broadcast(float value);

    /// <summary>Unchecked. <paramref name="vector"/> counts whole vectors from the source, as it does in a store.</summary>
    static abstract TVector Load(ref float source, int vector);

    static abstract void Store(TVector value, ref float destination, int vector);

    static abstract TVector MultiplyAdd(TVector left, TVector right, TVector addend);

    static abstract TVector Add(TVector left, TVector right);

    static abstract TVector Subtract(TVector left, TVector right);

    /// <summary>Clamps a value between a negative limit and 0. On x64 it compares bits, which leaves the multipliers free.</summary>
    static abstract TVector ClampBelowZero(TVector value, TVector lowest);

    /// <summary>Multiplies by 2ⁿ, where n stands in the low bits of <paramref name="power"/>.</summary>
    static abstract TVector AddToExponent(TVector value, TVector power);
}

internal static class FloatLayout
{
    /// <summary>The exponent of a single-precision number lies above this many bits.</summary>
    public const int MantissaBits = 23;
}

internal readonly struct Lanes512 : ILanes<Vector512<float>>
{
    public static int Count => Vector512<float>.Count;

    public static Vector512<float> Broadcast(float value) => Vector512.Create(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<float> Load(ref float source, int vector) =>
        Vector512.LoadUnsafe(ref source, (nuint)(vector * Count));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Vector512<float> value, ref float destination, int vector) =>
        value.StoreUnsafe(ref destination, (nuint)(vector * Count));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<float> MultiplyAdd(
        Vector512<float> left,
        Vector512<float> right,
        Vector512<float> addend
    ) => Vector512.MultiplyAddEstimate(left, right, addend);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<float> Add(Vector512<float> left, Vector512<float> right) => left + right;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<float> Subtract(Vector512<float> left, Vector512<float> right) => left - right;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<float> ClampBelowZero(Vector512<float> value, Vector512<float> lowest) =>
        Vector512.Min(Vector512.Min(value.AsUInt32(), lowest.AsUInt32()).AsInt32(), default).AsSingle();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<float> AddToExponent(Vector512<float> value, Vector512<float> power) =>
        (value.AsInt32() + (power.AsInt32() << FloatLayout.MantissaBits)).AsSingle();
}

internal readonly struct Lanes256 : ILanes<Vector256<float>>
{
    public static int Count => Vector256<float>.Count;

    public static Vector256<float> Broadcast(float value) => Vector256.Create(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> Load(ref float source, int vector) =>
        Vector256.LoadUnsafe(ref source, (nuint)(vector * Count));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Vector256<float> value, ref float destination, int vector) =>
        value.StoreUnsafe(ref destination, (nuint)(vector * Count));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> MultiplyAdd(
        Vector256<float> left,
        Vector256<float> right,
        Vector256<float> addend
    ) => Vector256.MultiplyAddEstimate(left, right, addend);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> Add(Vector256<float> left, Vector256<float> right) => left + right;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> Subtract(Vector256<float> left, Vector256<float> right) => left - right;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> ClampBelowZero(Vector256<float> value, Vector256<float> lowest) =>
        Vector256.Min(Vector256.Min(value.AsUInt32(), lowest.AsUInt32()).AsInt32(), default).AsSingle();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> AddToExponent(Vector256<float> value, Vector256<float> power) =>
        (value.AsInt32() + (power.AsInt32() << FloatLayout.MantissaBits)).AsSingle();
}

internal readonly struct Lanes128 : ILanes<Vector128<float>>
{
    public static int Count => Vector128<float>.Count;

    public static Vector128<float> Broadcast(float value) => Vector128.Create(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<float> Load(ref float source, int vector) =>
        Vector128.LoadUnsafe(ref source, (nuint)(vector * Count));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Vector128<float> value, ref float destination, int vector) =>
        value.StoreUnsafe(ref destination, (nuint)(vector * Count));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<float> MultiplyAdd(
        Vector128<float> left,
        Vector128<float> right,
        Vector128<float> addend
    ) => Vector128.MultiplyAddEstimate(left, right, addend);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<float> Add(Vector128<float> left, Vector128<float> right) => left + right;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<float> Subtract(Vector128<float> left, Vector128<float> right) => left - right;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<float> ClampBelowZero(Vector128<float> value, Vector128<float> lowest) =>
        Vector128.ClampNative(value, lowest, default);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<float> AddToExponent(Vector128<float> value, Vector128<float> power) =>
        (value.AsInt32() + (power.AsInt32() << FloatLayout.MantissaBits)).AsSingle();
}
