using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SidecarRs.Methods.Numerics;

/// <summary>A fast exponential for the SVM's radial kernel, whose arguments are never positive.</summary>
internal static class Exponential
{
    // Smaller powers add nothing to a decision, and would lead to denormal numbers, which are very slow.
    private const float LowestExponent = -87;

    // 1.5·2²³. Adding it to a float rounds that to a whole number, which then stands in the sum's low bits.
    private const float Rounder = 12582912f;

    /// <summary>
    /// Replaces each x by 2ˣ, right to a few units in the last place. x is clamped to <see cref="LowestExponent"/>..0.
    /// </summary>
    /// <param name="values">Whole panel rows.</param>
    public static void PowersOfTwo(Span<float> values)
    {
        if (Vector512.IsHardwareAccelerated)
        {
            PowersOfTwo<Lanes512, Vector512<float>>(values);
        }
        else if (Vector256.IsHardwareAccelerated)
        {
            PowersOfTwo<Lanes256, Vector256<float>>(values);
        }
        else
        {
            PowersOfTwo<Lanes128, Vector128<float>>(values);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void PowersOfTwo<TLanes, TVector>(Span<float> values)
        where TLanes : struct, ILanes<TVector>
        where TVector : struct
    {
        var vectors = MemoryMarshal.Cast<float, TVector>(values);
        for (int start = 0; start < vectors.Length; start += 4)
        {
            var four = vectors.Slice(start, 4);
            var (a, b, c, d) = (four[0], four[1], four[2], four[3]);
            PowersOfTwo<TLanes, TVector>(ref a, ref b, ref c, ref d);
            (four[0], four[1], four[2], four[3]) = (a, b, c, d);
        }
    }

    /// <summary>Four vectors take each step together, since a step takes several cycles and the next one needs it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void PowersOfTwo<TLanes, TVector>(ref TVector a, ref TVector b, ref TVector c, ref TVector d)
        where TLanes : struct, ILanes<TVector>
        where TVector : struct
    {
        // 2ˣ = 2^whole · 2^fraction.
        var wholeA = TakeWhole<TLanes, TVector>(ref a);
        var wholeB = TakeWhole<TLanes, TVector>(ref b);
        var wholeC = TakeWhole<TLanes, TVector>(ref c);
        var wholeD = TakeWhole<TLanes, TVector>(ref d);

        // The polynomial for 2ˣ with the least relative error on −½..½, which is 10⁻⁷.
        var ofA = TLanes.Broadcast(0.00132647291f);
        var (ofB, ofC, ofD) = (ofA, ofA, ofA);
        Horner<TLanes, TVector>(ref ofA, ref ofB, ref ofC, ref ofD, a, b, c, d, 0.00967151264f);
        Horner<TLanes, TVector>(ref ofA, ref ofB, ref ofC, ref ofD, a, b, c, d, 0.0555073374f);
        Horner<TLanes, TVector>(ref ofA, ref ofB, ref ofC, ref ofD, a, b, c, d, 0.240222421f);
        Horner<TLanes, TVector>(ref ofA, ref ofB, ref ofC, ref ofD, a, b, c, d, 0.693146978f);
        Horner<TLanes, TVector>(ref ofA, ref ofB, ref ofC, ref ofD, a, b, c, d, 1);

        a = TLanes.AddToExponent(ofA, wholeA);
        b = TLanes.AddToExponent(ofB, wholeB);
        c = TLanes.AddToExponent(ofC, wholeC);
        d = TLanes.AddToExponent(ofD, wholeD);
    }

    /// <summary>Leaves what each value has beyond the nearest whole number, and returns that in the low bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector TakeWhole<TLanes, TVector>(ref TVector x)
        where TLanes : struct, ILanes<TVector>
        where TVector : struct
    {
        var clamped = TLanes.ClampBelowZero(x, TLanes.Broadcast(LowestExponent));
        var wholeInLowBits = TLanes.Add(clamped, TLanes.Broadcast(Rounder));
        x = TLanes.Subtract(clamped, TLanes.Subtract(wholeInLowBits, TLanes.Broadcast(Rounder)));
        return wholeInLowBits;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Horner<TLanes, TVector>(
        ref TVector ofA,
        ref TVector ofB,
        ref TVector ofC,
        ref TVector ofD,
        TVector a,
        TVector b,
        TVector c,
        TVector d,
        float next
    )
        where TLanes : struct, ILanes<TVector>
        where TVector : struct
    {
        var coefficient = TLanes.Broadcast(next);
        ofA = TLanes.MultiplyAdd(ofA, a, coefficient);
        ofB = TLanes.MultiplyAdd(ofB, b, coefficient);
        ofC = TLanes.MultiplyAdd(ofC, c, coefficient);
        ofD = TLanes.MultiplyAdd(ofD, d, coefficient);
    }
}
