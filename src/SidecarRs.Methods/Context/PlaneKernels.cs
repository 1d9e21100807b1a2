using System.Numerics;
using System.Runtime.CompilerServices;

namespace SidecarRs.Methods.Context;

/// <summary>
/// The inner loops of the filters. A plane is stored row by row, so the pixel below lies a row's width further on. At
/// the plane's sides that wraps around, which spoils only its margin. Each kernel leaves out so many pixels at the
/// plane's start and end, and never looks farther than that. Its last few pixels are done one at a time, by the same
/// steps and so with the same rounding: no value depends on where a tile begins.
/// </summary>
internal static class PlaneKernels
{
    private static int Lanes => Vector<float>.Count;

    /// <summary>sums[i] = Σ weights[|k|] · values[i + k · step], for k from −radius to radius.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void WeightedSums(float[] values, float[] weights, int step, int skipped, float[] sums)
    {
        CheckReach((weights.Length - 1) * step, skipped, values, sums);
        int end = values.Length - skipped;
        int pixel = skipped;

        // Two vectors at once, so that each addition need not wait for the one before.
        for (; pixel + (2 * Lanes) <= end; pixel += 2 * Lanes)
        {
            ref float middle = ref values[pixel];
            var first = Load(ref middle, 0) * weights[0];
            var second = Load(ref middle, Lanes) * weights[0];
            nint offset = 0;
            for (int distance = 1; distance < weights.Length; distance++)
            {
                offset += step;
                var weight = new Vector<float>(weights[distance]);
                first += (Load(ref middle, -offset) + Load(ref middle, offset)) * weight;
                second += (Load(ref middle, Lanes - offset) + Load(ref middle, Lanes + offset)) * weight;
            }

            first.CopyTo(sums, pixel);
            second.CopyTo(sums, pixel + Lanes);
        }

        for (; pixel < end; pixel++)
        {
            float sum = values[pixel] * weights[0];
            for (int distance = 1; distance < weights.Length; distance++)
            {
                sum += (values[pixel - (distance * step)] + values[pixel + (distance * step)]) * weights[distance];
            }

            sums[pixel] = sum;
        }
    }

    /// <summary>sums[i] = Σ weights[|k|] · counts[j] · (values[j] − centres[i])², with j = i + k · step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void WeightedSquares(
        float[] values,
        float[] counts,
        float[] centres,
        float[] weights,
        int step,
        int skipped,
        float[] sums
    )
    {
        CheckReach((weights.Length - 1) * step, skipped, values, counts, centres, sums);
        int end = values.Length - skipped;
        int pixel = skipped;
        for (; pixel + Lanes <= end; pixel += Lanes)
        {
            ref float value = ref values[pixel];
            ref float count = ref counts[pixel];
            var centre = new Vector<float>(centres, pixel);
            var sum = Square(Load(ref value, 0) - centre) * Load(ref count, 0) * weights[0];
            nint offset = 0;
            for (int distance = 1; distance < weights.Length; distance++)
            {
                offset += step;
                var before = Square(Load(ref value, -offset) - centre) * Load(ref count, -offset);
                var after = Square(Load(ref value, offset) - centre) * Load(ref count, offset);
                sum += (before + after) * weights[distance];
            }

            sum.CopyTo(sums, pixel);
        }

        for (; pixel < end; pixel++)
        {
            float sum = Square(values[pixel] - centres[pixel]) * counts[pixel] * weights[0];
            for (int distance = 1; distance < weights.Length; distance++)
            {
                int offset = distance * step;
                float before = Square(values[pixel - offset] - centres[pixel]) * counts[pixel - offset];
                float after = Square(values[pixel + offset] - centres[pixel]) * counts[pixel + offset];
                sum += (before + after) * weights[distance];
            }

            sums[pixel] = sum;
        }
    }

    /// <summary>
    /// Of the link from each pixel to the one at an offset: nearness · (1 − (d / 3)²)⁴, with d their distance in the guide,
    /// or 0 if either is not present. That is nearly a Gaussian of d, but it ends, so nothing at all crosses a clear edge.
    /// The links that lead to the first pixels that are not skipped are weighed too.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void WeighLinks(float[][] guide, float[] present, Links links, float nearness, int skipped)
    {
        const float OneNinth = 1 / 9f;

        var (offset, weights) = links;
        CheckReach(offset, skipped, [present, weights, .. guide]);
        int end = present.Length - skipped;
        int pixel = skipped - offset;
        for (; pixel + Lanes <= end; pixel += Lanes)
        {
            var squaredDistance = Vector<float>.Zero;
            foreach (float[] plane in guide)
            {
                squaredDistance += Square(Load(ref plane[pixel], 0) - Load(ref plane[pixel], offset));
            }

            var likeness = Vector.MaxNative(Vector<float>.One - (squaredDistance * OneNinth), Vector<float>.Zero);
            var bothPresent = Load(ref present[pixel], 0) * Load(ref present[pixel], offset);
            (Square(Square(likeness)) * nearness * bothPresent).CopyTo(weights, pixel);
        }

        for (; pixel < end; pixel++)
        {
            float squaredDistance = 0;
            foreach (float[] plane in guide)
            {
                squaredDistance += Square(plane[pixel] - plane[pixel + offset]);
            }

            float likeness = Math.Max(1 - (squaredDistance * OneNinth), 0);
            weights[pixel] = Square(Square(likeness)) * nearness * (present[pixel] * present[pixel + offset]);
        }
    }

    /// <summary>The mean of each pixel, with a weight of 1, and of those that it is linked to, forwards and backwards.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void LinkedMeans(float[] values, Links[] directions, int skipped, float[] means)
    {
        foreach (var (offset, weights) in directions)
        {
            CheckReach(offset, skipped, values, weights, means);
        }

        int end = values.Length - skipped;
        int pixel = skipped;
        for (; pixel + Lanes <= end; pixel += Lanes)
        {
            ref float value = ref values[pixel];
            var sum = Load(ref value, 0);
            var total = Vector<float>.One;
            foreach (var (offset, weights) in directions)
            {
                var forwards = Load(ref weights[pixel], 0);
                var backwards = Load(ref weights[pixel], -offset);
                sum += (Load(ref value, offset) * forwards) + (Load(ref value, -offset) * backwards);
                total += forwards + backwards;
            }

            (sum / total).CopyTo(means, pixel);
        }

        for (; pixel < end; pixel++)
        {
            float sum = values[pixel];
            float total = 1;
            foreach (var (offset, weights) in directions)
            {
                sum += (values[pixel + offset] * weights[pixel]) + (values[pixel - offset] * weights[pixel - offset]);
                total += weights[pixel] + weights[pixel - offset];
            }

            means[pixel] = sum / total;
        }
    }

    /// <summary>Once for a whole plane, since the loads themselves are not checked.</summary>
    private static void CheckReach(int reach, int skipped, params ReadOnlySpan<float[]> planes)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(reach);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(reach, skipped);
        foreach (float[] plane in planes)
        {
            ArgumentOutOfRangeException.ThrowIfNotEqual(plane.Length, planes[0].Length);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Load(ref float origin, nint offset) =>
        Vector.LoadUnsafe(ref Unsafe.Add(ref origin, offset));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Square(Vector<float> value) => value * value;

    private static float Square(float value) => value * value;
}

/// <summary>Holds the weight that each pixel and the pixel at an offset give each other.</summary>
internal readonly record struct Links(int Offset, float[] Weights);
