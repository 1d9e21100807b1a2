using System.Numerics;
using System.Runtime.CompilerServices;

namespace SidecarRs.Methods.Numerics;

/// <summary>The Gram matrix X·Xᵀ: the dot products of all pairs of rows, in double precision.</summary>
internal static class Gram
{
    // The result is computed in tiles of 4 × 2: eight independent sums keep the multipliers busy and fit AVX2's registers.
    private const int TileRows = 4;
    private const int TileColumns = 2;

    public static int PaddedRows(int rows) => (rows + TileRows - 1) / TileRows * TileRows;

    /// <summary>Adds to the lower triangle of a square matrix, and to a few entries above it.</summary>
    /// <param name="block">Room for <see cref="PaddedRows"/> rows, whatever the spare ones hold.</param>
    /// <param name="length">This is the length of a row. It is a multiple of 8, so that vectors of any width fill it.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(double[] block, int rows, int length, double[] products)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(block.Length, PaddedRows(rows) * length);
        Span<double> tile = stackalloc double[TileRows * TileColumns];
        for (int top = 0; top < rows; top += TileRows)
        {
            int bottom = Math.Min(rows, top + TileRows);
            for (int left = 0; left < bottom; left += TileColumns)
            {
                ComputeTile(ref block[top * length], ref block[left * length], (nuint)length, tile);

                int right = Math.Min(rows, left + TileColumns);
                for (int row = top; row < bottom; row++)
                {
                    for (int column = left; column < right; column++)
                    {
                        products[(row * rows) + column] += tile[((row - top) * TileColumns) + column - left];
                    }
                }
            }
        }
    }

    /// <summary>The dot products of four consecutive rows a, b, c, d with two consecutive rows 0 and 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ComputeTile(ref double fourRows, ref double twoRows, nuint length, Span<double> tile)
    {
        Vector<double> a0 = default;
        Vector<double> a1 = default;
        Vector<double> b0 = default;
        Vector<double> b1 = default;
        Vector<double> c0 = default;
        Vector<double> c1 = default;
        Vector<double> d0 = default;
        Vector<double> d1 = default;
        for (nuint k = 0; k < length; k += (nuint)Vector<double>.Count)
        {
            var row0 = Vector.LoadUnsafe(ref twoRows, k);
            var row1 = Vector.LoadUnsafe(ref twoRows, length + k);

            var a = Vector.LoadUnsafe(ref fourRows, k);
            a0 = Vector.MultiplyAddEstimate(a, row0, a0);
            a1 = Vector.MultiplyAddEstimate(a, row1, a1);

            var b = Vector.LoadUnsafe(ref fourRows, length + k);
            b0 = Vector.MultiplyAddEstimate(b, row0, b0);
            b1 = Vector.MultiplyAddEstimate(b, row1, b1);

            var c = Vector.LoadUnsafe(ref fourRows, (2 * length) + k);
            c0 = Vector.MultiplyAddEstimate(c, row0, c0);
            c1 = Vector.MultiplyAddEstimate(c, row1, c1);

            var d = Vector.LoadUnsafe(ref fourRows, (3 * length) + k);
            d0 = Vector.MultiplyAddEstimate(d, row0, d0);
            d1 = Vector.MultiplyAddEstimate(d, row1, d1);
        }

        tile[0] = Vector.Sum(a0);
        tile[1] = Vector.Sum(a1);
        tile[2] = Vector.Sum(b0);
        tile[3] = Vector.Sum(b1);
        tile[4] = Vector.Sum(c0);
        tile[5] = Vector.Sum(c1);
        tile[6] = Vector.Sum(d0);
        tile[7] = Vector.Sum(d1);
    }
}
