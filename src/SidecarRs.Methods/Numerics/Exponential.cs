using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SidecarRs.Methods.Numerics;

internal static class Exponential
{
    /// <summary>Beyond this the value is nothing beside a bias, and denormal numbers would slow everything down.</summary>
    public const float Lowest = -60;

    /// <summary>e to each value, clamped to <see cref="Lowest"/>..0, in place; right to a few units in the last place.</summary>
    /// <param name="values">Whole panel rows.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void OfNegative(Span<float> values)
    {
        // Adding 1.5·2²³ rounds to a whole number and leaves it in the low bits.
        Vector<float> rounder = new(12582912f), lowest = new(Lowest);
        foreach (ref var vector in MemoryMarshal.Cast<float, Vector<float>>(values))
        {
            // eˣ = 2ⁿ·eʳ with |r| ≤ ½ ln 2, where Taylor's series needs seven terms.
            var x = Vector.MinNative(Vector.MaxNative(vector, lowest), Vector<float>.Zero);
            var shifted = Vector.MultiplyAddEstimate(x, new(1.44269504f), rounder);

            // ln 2 comes in two parts, the first so short that its product is exact even without a fused multiply-add.
            var r = Vector.MultiplyAddEstimate(shifted - rounder, new(2.12194440e-4f), Vector.MultiplyAddEstimate(shifted - rounder, new(-0.693359375f), x));
            var sum = Vector.MultiplyAddEstimate(r, new(1f / 720), new(1f / 120));
            sum = Vector.MultiplyAddEstimate(sum, r, new(1f / 24));
            sum = Vector.MultiplyAddEstimate(sum, r, new(1f / 6));
            sum = Vector.MultiplyAddEstimate(sum, r, new(0.5f));
            sum = Vector.MultiplyAddEstimate(sum, r, Vector<float>.One);
            sum = Vector.MultiplyAddEstimate(sum, r, Vector<float>.One);
            vector = Vector.AsVectorSingle(Vector.AsVectorInt32(sum) + (Vector.AsVectorInt32(shifted) << 23));
        }
    }
}
