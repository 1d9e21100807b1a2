using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SidecarRs.Methods.Numerics;

/// <summary>What <see cref="Vector"/> lacks for going across the lanes of one vector.</summary>
internal static class Lanewise
{
    /// <summary>Gives the largest of values of four or eight bytes that are not NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Largest<T>(Vector<T> vector) =>
        Vector<byte>.Count switch
        {
            16 => Largest(vector.AsVector128()),
            32 => Largest(vector.AsVector256()),
            _ => Largest(Vector256.MaxNative(vector.AsVector512().GetLower(), vector.AsVector512().GetUpper())),
        };

    /// <summary>A bit for each lane where a comparison held, from the lowest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Bits<T>(Vector<T> holds) =>
        Vector<byte>.Count switch
        {
            16 => holds.AsVector128().ExtractMostSignificantBits(),
            32 => holds.AsVector256().ExtractMostSignificantBits(),
            _ => (uint)holds.AsVector512().ExtractMostSignificantBits(),
        };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Largest<T>(Vector256<T> vector) =>
        Largest(Vector128.MaxNative(vector.GetLower(), vector.GetUpper()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Largest<T>(Vector128<T> vector)
    {
        vector = Vector128.MaxNative(
            vector,
            Vector128.Shuffle(vector.AsInt32(), Vector128.Create(2, 3, 0, 1)).As<int, T>()
        );
        if (Vector128<T>.Count == 4)
        {
            vector = Vector128.MaxNative(
                vector,
                Vector128.Shuffle(vector.AsInt32(), Vector128.Create(1, 0, 3, 2)).As<int, T>()
            );
        }

        return vector.ToScalar();
    }
}
