using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SidecarRs.Methods.Numerics;

/// <summary>Σ weight · plane, pixel by pixel.</summary>
internal static class WeightedSum
{
    // These are so few that their sums stay in the cache from one plane to the next.
    private const int PixelsAtOnce = 2048;

    public static float[] Of(float[][] planes, double[] weights) => Add(planes, weights, new float[planes[0].Length]);

    /// <summary>Adds each plane times its weight to <paramref name="sum"/>, and returns that.</summary>
    public static float[] Add(float[][] planes, double[] weights, float[] sum)
    {
        for (int start = 0; start < sum.Length; start += PixelsAtOnce)
        {
            int count = Math.Min(PixelsAtOnce, sum.Length - start);
            for (int plane = 0; plane < planes.Length; plane++)
            {
                Add(planes[plane].AsSpan(start, count), (float)weights[plane], sum.AsSpan(start, count));
            }
        }

        return sum;
    }

    // This avoids TensorPrimitives.MultiplyAdd, which runs unoptimised for most of a short job.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(ReadOnlySpan<float> values, float weight, Span<float> sums)
    {
        var valueVectors = MemoryMarshal.Cast<float, Vector<float>>(values);
        var sumVectors = MemoryMarshal.Cast<float, Vector<float>>(sums);
        for (int i = 0; i < valueVectors.Length; i++)
        {
            sumVectors[i] += valueVectors[i] * weight;
        }

        for (int i = valueVectors.Length * Vector<float>.Count; i < values.Length; i++)
        {
            sums[i] += values[i] * weight;
        }
    }
}
