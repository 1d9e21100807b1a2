using System.Numerics;
using System.Runtime.CompilerServices;

namespace SidecarRs.Methods.Numerics;

/// <summary>
/// The Cholesky factorisation A = L·Lᵀ of a symmetric matrix that may be singular, as the covariance of bands and
/// their indices often is. Matrices are square arrays, row by row.
/// </summary>
internal static class Cholesky
{
    /// <summary>
    /// Overwrites the lower triangle with L. A variable that only repeats earlier ones is skipped: its column,
    /// diagonal included, becomes zero.
    /// </summary>
    /// <param name="floors">Per variable, how much of its variance the earlier ones must leave unexplained.</param>
    /// <returns>The rank: how many variables were kept.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Factor(Span<double> matrix, ReadOnlySpan<double> floors)
    {
        int size = floors.Length;
        int rank = 0;
        for (int j = 0; j < size; j++)
        {
            var pivotRow = matrix.Slice(j * size, j);
            double unexplained = matrix[(j * size) + j] - Dot(pivotRow, pivotRow);
            double pivot = unexplained > floors[j] ? Math.Sqrt(unexplained) : 0;
            matrix[(j * size) + j] = pivot;
            if (pivot > 0)
            {
                rank++;
            }

            double reciprocal = ReciprocalOrZero(pivot);
            for (int i = j + 1; i < size; i++)
            {
                double explained = Dot(matrix.Slice(i * size, j), pivotRow);
                matrix[(i * size) + j] = (matrix[(i * size) + j] - explained) * reciprocal;
            }
        }

        return rank;
    }

    /// <summary>Solves L·Lᵀ·x = values in place. Skipped variables get 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Solve(ReadOnlySpan<double> factor, Span<double> values)
    {
        int size = values.Length;

        // Forward substitution: L·y = values.
        for (int i = 0; i < size; i++)
        {
            double pivot = factor[(i * size) + i];
            double remainder = values[i] - Dot(factor.Slice(i * size, i), values[..i]);
            values[i] = pivot > 0 ? remainder / pivot : 0;
        }

        // Back substitution: Lᵀ·x = y.
        for (int i = size - 1; i >= 0; i--)
        {
            double pivot = factor[(i * size) + i];
            values[i] = pivot > 0 ? values[i] / pivot : 0;
            AddMultiple(factor.Slice(i * size, i), -values[i], values);
        }
    }

    /// <summary>
    /// L⁻¹, which turns the variables into uncorrelated ones of unit variance. A skipped variable's row is zero.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Invert(ReadOnlySpan<double> factor, int size)
    {
        // Forward substitution of L·X = I, for as many columns at once as a vector has lanes.
        int lanes = Vector<double>.Count;
        Span<Vector<double>> solvedRows = new Vector<double>[size];
        double[] inverse = new double[(size * size) + lanes];

        // A window on this array is a piece of a row of the identity matrix.
        Span<double> identity = stackalloc double[2 * lanes];
        identity[lanes] = 1;

        for (int firstColumn = 0; firstColumn < size; firstColumn += lanes)
        {
            for (int row = firstColumn; row < size; row++)
            {
                int offset = row - firstColumn;
                int start = (row * size) + firstColumn;
                var weights = factor.Slice(start, offset + 1);
                var sum = offset < lanes ? new Vector<double>(identity[(lanes - offset)..]) : Vector<double>.Zero;
                for (int k = 0; k < weights.Length - 1; k++)
                {
                    sum -= solvedRows[k] * weights[k];
                }

                solvedRows[offset] = sum * ReciprocalOrZero(weights[^1]);

                // Added rather than stored, since lanes that overhang the row are zero and must not erase the next.
                var merged = solvedRows[offset] + new Vector<double>(inverse, start);
                merged.CopyTo(inverse, start);
            }
        }

        return inverse[..^lanes];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double ReciprocalOrZero(double pivot) => pivot > 0 ? 1 / pivot : 0;

    // Rows are so short that a call to TensorPrimitives would cost more than the arithmetic.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var sums = Vector<double>.Zero;
        int i = 0;
        for (; i + Vector<double>.Count <= a.Length; i += Vector<double>.Count)
        {
            sums += new Vector<double>(a[i..]) * new Vector<double>(b[i..]);
        }

        double sum = Vector.Sum(sums);
        for (; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddMultiple(ReadOnlySpan<double> values, double weight, Span<double> sums)
    {
        int i = 0;
        for (; i + Vector<double>.Count <= values.Length; i += Vector<double>.Count)
        {
            var sum = new Vector<double>(sums[i..]) + (new Vector<double>(values[i..]) * weight);
            sum.CopyTo(sums[i..]);
        }

        for (; i < values.Length; i++)
        {
            sums[i] += weight * values[i];
        }
    }
}
