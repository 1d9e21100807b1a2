using System.Buffers;
using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Methods.Statistics;

/// <summary>
/// The mean and scatter matrix Σ w·(x − mean)(x − mean)ᵀ of any number of pixels, gathered piece by piece in double
/// precision.
/// </summary>
/// <param name="size">The number of features.</param>
public sealed class Scatter(int size)
{
    // Few enough for a block to stay in the processor's cache, and a multiple of 8, as Gram needs.
    private const int PixelsPerBlock = 384;

    // The scatter matrix, row by row; only the lower triangle counts.
    private readonly double[] products = new double[size * size];

    /// <summary>The number of pixels, or the sum of their weights.</summary>
    public double Weight { get; private set; }

    public double[] Mean { get; } = new double[size];

    /// <summary>The covariance matrix, with the divisor n − 1.</summary>
    public Matrix<double> Covariance => Matrix<double>.Build.Dense(size, size, (i, j) => Product(i, j) / (Weight - 1));

    /// <summary>Pixels that lack a feature are left out.</summary>
    /// <param name="weights">There is one for each pixel. If it is null, all weigh alike.</param>
    public static Scatter Of(float[][] columns, float[]? weights, CancellationToken cancellation)
    {
        var scatter = new Scatter(columns.Length);
        int[] rows = FeatureColumns.CompleteRows(weights is null ? columns : [.. columns, weights]);
        if (rows.Length == 0)
        {
            return scatter;
        }

        // Both sides of a product get the root of the pixel's weight.
        double[] rootWeights = Array.ConvertAll(rows, row => weights is null ? 1 : Math.Sqrt(weights[row]));
        scatter.Weight = TensorPrimitives.SumOfSquares<double>(rootWeights);
        if (scatter.Weight > 0)
        {
            scatter.Measure(columns, rows, rootWeights, cancellation);
        }

        return scatter;
    }

    /// <summary>
    /// Merges other pixels in, by the pairwise update of Chan, Golub and LeVeque 1979. No sum of raw squares is ever
    /// formed, so nothing cancels.
    /// </summary>
    public void Add(Scatter other)
    {
        double total = Weight + other.Weight;
        if (other.Weight > 0)
        {
            double[] shift = new double[size];
            TensorPrimitives.Subtract<double>(other.Mean, Mean, shift);
            for (int i = 0; i < size; i++)
            {
                var row = LowerRow(i);
                TensorPrimitives.Add(row, other.LowerRow(i), row);
                double weightedShift = shift[i] * Weight * other.Weight / total;
                TensorPrimitives.MultiplyAdd(shift.AsSpan(0, i + 1), weightedShift, row, row);
                Mean[i] += shift[i] * other.Weight / total;
            }
        }

        Weight = total;
    }

    /// <summary>An entry of the scatter matrix: the sum of two features' products about their means.</summary>
    internal double Product(int i, int j) => products[(Math.Max(i, j) * size) + Math.Min(i, j)];

    private static void CopyAsDoubles(float[] column, ReadOnlySpan<int> rows, Span<double> values)
    {
        bool areConsecutive = rows[^1] - rows[0] == rows.Length - 1;
        if (areConsecutive)
        {
            TensorPrimitives.ConvertTruncating<float, double>(column.AsSpan(rows[0], rows.Length), values);
            return;
        }

        for (int i = 0; i < rows.Length; i++)
        {
            values[i] = column[rows[i]];
        }
    }

    private Span<double> LowerRow(int row) => products.AsSpan(row * size, row + 1);

    private void Measure(float[][] columns, int[] rows, double[] rootWeights, CancellationToken cancellation)
    {
        // Sums are taken about the first pixel. That is near enough to the mean to avoid cancellation, and keeps a
        // constant feature at exactly zero.
        double[] origin = Array.ConvertAll(columns, column => (double)column[rows[0]]);
        double[] sums = new double[size];
        double[] block = ArrayPool<double>.Shared.Rent(Gram.PaddedRows(size) * PixelsPerBlock);
        for (int start = 0; start < rows.Length; start += PixelsPerBlock)
        {
            cancellation.ThrowIfCancellationRequested();
            int count = Math.Min(PixelsPerBlock, rows.Length - start);
            var roots = rootWeights.AsSpan(start, count);
            for (int feature = 0; feature < size; feature++)
            {
                var blockRow = block.AsSpan(feature * PixelsPerBlock, PixelsPerBlock);
                var values = blockRow[..count];
                CopyAsDoubles(columns[feature], rows.AsSpan(start, count), values);
                TensorPrimitives.AddMultiply(values, -origin[feature], roots, values);
                sums[feature] += TensorPrimitives.Dot<double>(values, roots);
                blockRow[count..].Clear();
            }

            Gram.Add(block, size, PixelsPerBlock, products);
        }

        ArrayPool<double>.Shared.Return(block);
        CentreOnMean(origin, sums);
    }

    /// <summary>Turns products about the origin into products about the mean, by subtracting s·sᵀ / Σw.</summary>
    /// <param name="sums">s = Σ w·(x − origin).</param>
    private void CentreOnMean(double[] origin, double[] sums)
    {
        for (int i = 0; i < size; i++)
        {
            var row = LowerRow(i);
            TensorPrimitives.MultiplyAdd(sums.AsSpan(0, i + 1), -sums[i] / Weight, row, row);
            Mean[i] = origin[i] + (sums[i] / Weight);
        }
    }
}
