using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SidecarRs.Methods.Numerics;

/// <summary>
/// The kernel behind <see cref="Panel.Multiply"/>: a matrix of weights times a panel. Most of the time of the SVM,
/// maximum likelihood and the detectors is spent here, so sizes are checked once and the loops read unchecked.
/// </summary>
internal static class PanelProduct
{
    /// <summary>A caller that splits a product into pieces should make them a multiple of this many rows.</summary>
    public const int RowsAtOnce = 4;

    private const int Width = Panel.Width;

    /// <param name="add">Whether to add to the output instead of overwriting it.</param>
    public static void Compute(
        ReadOnlySpan<float> weights,
        int stride,
        ReadOnlySpan<float> input,
        Span<float> output,
        bool add
    )
    {
        if (Vector512.IsHardwareAccelerated)
        {
            Compute<Lanes512, Vector512<float>>(weights, stride, input, output, add);
        }
        else if (Vector256.IsHardwareAccelerated)
        {
            Compute<Lanes256, Vector256<float>>(weights, stride, input, output, add);
        }
        else
        {
            Compute<Lanes128, Vector128<float>>(weights, stride, input, output, add);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static void Compute<TLanes, TVector>(
        ReadOnlySpan<float> weights,
        int stride,
        ReadOnlySpan<float> input,
        Span<float> output,
        bool add
    )
        where TLanes : struct, ILanes<TVector>
        where TVector : struct
    {
        int depth = input.Length / Width;
        int rows = output.Length / Width;
        ArgumentOutOfRangeException.ThrowIfLessThan(weights.Length, ((rows - 1) * stride) + depth);
        ref float firstWeight = ref MemoryMarshal.GetReference(weights);
        nint toRowB = stride;
        nint toRowC = 2 * toRowB;
        nint toRowD = 3 * toRowB;
        int row = 0;

        // Four rows a to d, two vectors wide: eight independent sums, which stay in AVX2's registers.
        for (; row + RowsAtOnce <= rows; row += RowsAtOnce)
        {
            for (int column = 0; column < Width; column += 2 * TLanes.Count)
            {
                ref float a = ref output[(row * Width) + column];
                ref float b = ref Unsafe.Add(ref a, Width);
                ref float c = ref Unsafe.Add(ref b, Width);
                ref float d = ref Unsafe.Add(ref c, Width);
                TVector a0 = default;
                TVector a1 = default;
                TVector b0 = default;
                TVector b1 = default;
                TVector c0 = default;
                TVector c1 = default;
                TVector d0 = default;
                TVector d1 = default;
                if (add)
                {
                    a0 = TLanes.Load(ref a, 0);
                    a1 = TLanes.Load(ref a, 1);
                    b0 = TLanes.Load(ref b, 0);
                    b1 = TLanes.Load(ref b, 1);
                    c0 = TLanes.Load(ref c, 0);
                    c1 = TLanes.Load(ref c, 1);
                    d0 = TLanes.Load(ref d, 0);
                    d1 = TLanes.Load(ref d, 1);
                }

                ref float pixels = ref Unsafe.Add(ref MemoryMarshal.GetReference(input), column);
                ref float weight = ref Unsafe.Add(ref firstWeight, row * stride);
                for (int remaining = depth; remaining > 0; remaining--)
                {
                    var x0 = TLanes.Load(ref pixels, 0);
                    var x1 = TLanes.Load(ref pixels, 1);

                    var weightA = TLanes.Broadcast(weight);
                    a0 = TLanes.MultiplyAdd(weightA, x0, a0);
                    a1 = TLanes.MultiplyAdd(weightA, x1, a1);

                    var weightB = TLanes.Broadcast(Unsafe.Add(ref weight, toRowB));
                    b0 = TLanes.MultiplyAdd(weightB, x0, b0);
                    b1 = TLanes.MultiplyAdd(weightB, x1, b1);

                    var weightC = TLanes.Broadcast(Unsafe.Add(ref weight, toRowC));
                    c0 = TLanes.MultiplyAdd(weightC, x0, c0);
                    c1 = TLanes.MultiplyAdd(weightC, x1, c1);

                    var weightD = TLanes.Broadcast(Unsafe.Add(ref weight, toRowD));
                    d0 = TLanes.MultiplyAdd(weightD, x0, d0);
                    d1 = TLanes.MultiplyAdd(weightD, x1, d1);

                    pixels = ref Unsafe.Add(ref pixels, Width);
                    weight = ref Unsafe.Add(ref weight, 1);
                }

                StorePair<TLanes, TVector>(a0, a1, ref a);
                StorePair<TLanes, TVector>(b0, b1, ref b);
                StorePair<TLanes, TVector>(c0, c1, ref c);
                StorePair<TLanes, TVector>(d0, d1, ref d);
            }
        }

        if (!add)
        {
            output[(row * Width)..].Clear();
        }

        // The rows that are left over go one at a time, four vectors wide, or eight where a row has that many.
        for (; row < rows && 8 * TLanes.Count <= Width; row++)
        {
            AddWideRow<TLanes, TVector>(weights.Slice(row * stride, depth), input, output.Slice(row * Width, Width));
        }

        for (; row < rows; row++)
        {
            for (int column = 0; column < Width; column += 4 * TLanes.Count)
            {
                ref float sums = ref output[(row * Width) + column];
                var sum0 = TLanes.Load(ref sums, 0);
                var sum1 = TLanes.Load(ref sums, 1);
                var sum2 = TLanes.Load(ref sums, 2);
                var sum3 = TLanes.Load(ref sums, 3);
                ref float pixels = ref Unsafe.Add(ref MemoryMarshal.GetReference(input), column);
                for (nint k = 0; k < depth; k++)
                {
                    ref float x = ref Unsafe.Add(ref pixels, k * Width);
                    var weight = TLanes.Broadcast(Unsafe.Add(ref firstWeight, (row * stride) + k));
                    sum0 = TLanes.MultiplyAdd(weight, TLanes.Load(ref x, 0), sum0);
                    sum1 = TLanes.MultiplyAdd(weight, TLanes.Load(ref x, 1), sum1);
                    sum2 = TLanes.MultiplyAdd(weight, TLanes.Load(ref x, 2), sum2);
                    sum3 = TLanes.MultiplyAdd(weight, TLanes.Load(ref x, 3), sum3);
                }

                StorePair<TLanes, TVector>(sum0, sum1, ref sums);
                StorePair<TLanes, TVector>(sum2, sum3, ref Unsafe.Add(ref sums, 2 * TLanes.Count));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddWideRow<TLanes, TVector>(
        ReadOnlySpan<float> weights,
        ReadOnlySpan<float> input,
        Span<float> output
    )
        where TLanes : struct, ILanes<TVector>
        where TVector : struct
    {
        for (int column = 0; column < Width; column += 8 * TLanes.Count)
        {
            ref float sums = ref output[column];
            var sum0 = TLanes.Load(ref sums, 0);
            var sum1 = TLanes.Load(ref sums, 1);
            var sum2 = TLanes.Load(ref sums, 2);
            var sum3 = TLanes.Load(ref sums, 3);
            var sum4 = TLanes.Load(ref sums, 4);
            var sum5 = TLanes.Load(ref sums, 5);
            var sum6 = TLanes.Load(ref sums, 6);
            var sum7 = TLanes.Load(ref sums, 7);
            ref float x = ref Unsafe.Add(ref MemoryMarshal.GetReference(input), column);
            foreach (float factor in weights)
            {
                var weight = TLanes.Broadcast(factor);
                sum0 = TLanes.MultiplyAdd(weight, TLanes.Load(ref x, 0), sum0);
                sum1 = TLanes.MultiplyAdd(weight, TLanes.Load(ref x, 1), sum1);
                sum2 = TLanes.MultiplyAdd(weight, TLanes.Load(ref x, 2), sum2);
                sum3 = TLanes.MultiplyAdd(weight, TLanes.Load(ref x, 3), sum3);
                sum4 = TLanes.MultiplyAdd(weight, TLanes.Load(ref x, 4), sum4);
                sum5 = TLanes.MultiplyAdd(weight, TLanes.Load(ref x, 5), sum5);
                sum6 = TLanes.MultiplyAdd(weight, TLanes.Load(ref x, 6), sum6);
                sum7 = TLanes.MultiplyAdd(weight, TLanes.Load(ref x, 7), sum7);
                x = ref Unsafe.Add(ref x, Width);
            }

            StorePair<TLanes, TVector>(sum0, sum1, ref sums);
            StorePair<TLanes, TVector>(sum2, sum3, ref Unsafe.Add(ref sums, 2 * TLanes.Count));
            StorePair<TLanes, TVector>(sum4, sum5, ref Unsafe.Add(ref sums, 4 * TLanes.Count));
            StorePair<TLanes, TVector>(sum6, sum7, ref Unsafe.Add(ref sums, 6 * TLanes.Count));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StorePair<TLanes, TVector>(TVector first, TVector second, ref float destination)
        where TLanes : struct, ILanes<TVector>
        where TVector : struct
    {
        TLanes.Store(first, ref destination, 0);
        TLanes.Store(second, ref destination, 1);
    }
}
