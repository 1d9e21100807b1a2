using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SidecarRs.Methods.Numerics;

/// <summary>
/// Vector arithmetic on panels. A panel holds <see cref="Width"/> pixels, with one row per feature, and is small
/// enough to stay in the first-level cache. Each pixel has a lane of its own, so its result never depends on its
/// neighbours.
/// </summary>
internal static class Panel
{
    public const int Width = 64;

    /// <summary>Rounds a count up to a whole number of panels.</summary>
    public static int RoundUp(int count) => (count + Width - 1) / Width * Width;

    public static Span<float> Row(this float[] panel, int row) => panel.AsSpan(row * Width, Width);

    public static Span<float> Rows(this float[] panel, int first, int count) =>
        panel.AsSpan(first * Width, count * Width);

    /// <summary>output = weights · input.</summary>
    /// <param name="stride">The length of a row of weights. Only as many are used as the input has rows.</param>
    public static void Multiply(
        ReadOnlySpan<float> weights,
        int stride,
        ReadOnlySpan<float> input,
        Span<float> output
    ) => PanelProduct.Compute(weights, stride, input, output, add: false);

    /// <summary>output += weights · input.</summary>
    public static void MultiplyAdd(
        ReadOnlySpan<float> weights,
        int stride,
        ReadOnlySpan<float> input,
        Span<float> output
    ) => PanelProduct.Compute(weights, stride, input, output, add: true);

    /// <summary>output = (input − offset) · factor, with one offset and one factor per row.</summary>
    /// <param name="factors">If there are none, it centres without scaling.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void CentreAndScale(
        ReadOnlySpan<float> input,
        ReadOnlySpan<float> offsets,
        ReadOnlySpan<float> factors,
        Span<float> output
    )
    {
        nuint lanes = (nuint)Vector<float>.Count;
        for (int row = 0; row < offsets.Length; row++)
        {
            ref float source = ref MemoryMarshal.GetReference(input.Slice(row * Width, Width));
            ref float destination = ref MemoryMarshal.GetReference(output.Slice(row * Width, Width));
            var offset = new Vector<float>(offsets[row]);
            var factor = new Vector<float>(factors.IsEmpty ? 1 : factors[row]);

            // Two vectors a turn, since the loop would otherwise cost as much as its body.
            for (nuint even = 0, odd = lanes; even < Width; even += 2 * lanes, odd += 2 * lanes)
            {
                var first = (Vector.LoadUnsafe(ref source, even) - offset) * factor;
                first.StoreUnsafe(ref destination, even);
                var second = (Vector.LoadUnsafe(ref source, odd) - offset) * factor;
                second.StoreUnsafe(ref destination, odd);
            }
        }
    }

    /// <summary>Lowers each pixel of the output, a single row, to its smallest value in any row of the input.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void KeepSmallest(ReadOnlySpan<float> input, Span<float> output)
    {
        var values = MemoryMarshal.Cast<float, Vector<float>>(input);
        var smallest = MemoryMarshal.Cast<float, Vector<float>>(output);

        // Four at once, so that no comparison waits for the one before.
        for (int column = 0; column < smallest.Length; column += 4)
        {
            var own = smallest.Slice(column, 4);
            var (first, second, third, fourth) = (own[0], own[1], own[2], own[3]);
            for (int i = column; i < values.Length; i += smallest.Length)
            {
                var four = values.Slice(i, 4);
                first = Vector.MinNative(first, four[0]);
                second = Vector.MinNative(second, four[1]);
                third = Vector.MinNative(third, four[2]);
                fourth = Vector.MinNative(fourth, four[3]);
            }

            (own[0], own[1], own[2], own[3]) = (first, second, third, fourth);
        }
    }

    /// <summary>output = start + factor · Σ row², per pixel.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SumOfSquares(ReadOnlySpan<float> input, Span<float> output, float factor = 1, float start = 0)
    {
        var values = MemoryMarshal.Cast<float, Vector<float>>(input);
        var results = MemoryMarshal.Cast<float, Vector<float>>(output);

        // Four sums at once, so that no addition waits for the one before.
        for (int column = 0; column < results.Length; column += 4)
        {
            Vector<float> sum0 = default;
            Vector<float> sum1 = default;
            Vector<float> sum2 = default;
            Vector<float> sum3 = default;
            for (int i = column; i < values.Length; i += results.Length)
            {
                var four = values.Slice(i, 4);
                sum0 += four[0] * four[0];
                sum1 += four[1] * four[1];
                sum2 += four[2] * four[2];
                sum3 += four[3] * four[3];
            }

            var constant = new Vector<float>(start);
            results[column] = (sum0 * factor) + constant;
            results[column + 1] = (sum1 * factor) + constant;
            results[column + 2] = (sum2 * factor) + constant;
            results[column + 3] = (sum3 * factor) + constant;
        }
    }
}
