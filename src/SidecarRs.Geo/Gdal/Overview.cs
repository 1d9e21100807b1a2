using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SidecarRs.Geo.Grids;

namespace SidecarRs.Geo.Gdal;

/// <summary>How the pixels under one of an overview become its value. Nodata has no part in either.</summary>
internal enum Reduction
{
    Mean,
    Commonest,
}

/// <summary>
/// A small copy of a large raster, with which QGIS draws all of it at once. It is made from the tiles as they are written,
/// since GDAL would read and decode the whole file again.
/// </summary>
internal abstract class Overview(Grid grid, int factor)
{
    // A smaller raster is drawn quickly enough as it is.
    private const int LongestWithout = 4096;
    private const int LongestSide = 2048;
    private const int MostValues = 26_000_000;

    // The sides of all tiles are multiples of this.
    private const int LargestFactor = 64;

    public int Factor => factor;

    protected Grid Grid => grid;

    protected Window Bounds { get; } =
        new(0, 0, Lattice.StepsToCover(grid.Width, factor), Lattice.StepsToCover(grid.Height, factor));

    /// <summary>Gives the overview's factor, or null if none is needed or it would not fit in memory.</summary>
    public static int? FactorFor(Grid grid, int bands)
    {
        int side = Math.Max(grid.Width, grid.Height);
        for (int factor = 4; factor <= LargestFactor && side > LongestWithout; factor *= 2)
        {
            bool isSmall = side / factor <= LongestSide || factor == LargestFactor;
            if (isSmall && (long)grid.Width * grid.Height * bands / (factor * factor) <= MostValues)
            {
                return factor;
            }
        }

        return null;
    }

    /// <returns>GDAL's status.</returns>
    public abstract int WriteTo(nint overviewBand, int band);
}

internal sealed class Overview<T>(Grid grid, int factor, int bands, double noData, Reduction reduction)
    : Overview(grid, factor)
    where T : unmanaged, INumber<T>
{
    private readonly T missing = T.CreateSaturating(noData);
    private readonly T[]?[] planes = new T[bands][];

    // For each band, these are the rows of strips that do not yet fill a row of cells.
    private readonly T[][] leftOver = [.. Enumerable.Repeat<T[]>([], bands)];

    /// <summary>Different bands may be added at the same time.</summary>
    /// <param name="tile">A square, or the next strip of whole rows.</param>
    public void Add(int band, Window tile, ReadOnlySpan<T> values)
    {
        values = values[..tile.Pixels];
        if (leftOver[band].Length > 0)
        {
            int earlier = leftOver[band].Length / tile.Width;
            values = (T[])[.. leftOver[band], .. values];
            tile = tile with { Y = tile.Y - earlier, Height = tile.Height + earlier };
        }

        int rows = tile.Bottom == Grid.Height ? tile.Height : tile.Height / Factor * Factor;
        leftOver[band] = values[(rows * tile.Width)..].ToArray();
        var plane = planes[band] ??= new T[Bounds.Pixels];
        for (int top = 0; top < rows; top += Factor)
        {
            var ofRow = values[(top * tile.Width)..(Math.Min(rows, top + Factor) * tile.Width)];
            Reduce(ofRow, tile.Width, plane.AsSpan(Bounds.IndexOf(tile.X / Factor, (tile.Y + top) / Factor)));
        }
    }

    public override int WriteTo(nint overviewBand, int band) => RasterIO.Write<T>(overviewBand, Bounds, planes[band]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Reduce(ReadOnlySpan<T> rows, int width, Span<T> results)
    {
        Span<T> cell = stackalloc T[Factor * Factor];
        for (int left = 0; left < width; left += Factor)
        {
            int across = Math.Min(Factor, width - left);
            int count = 0;
            for (int start = left; start < rows.Length; start += width, count += across)
            {
                rows.Slice(start, across).CopyTo(cell[count..]);
            }

            var pixels = cell[..count];
            results[left / Factor] = reduction == Reduction.Mean ? Mean(pixels) : Commonest(pixels);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private T Mean(ReadOnlySpan<T> pixels)
    {
        var total = TensorPrimitives.Sum(pixels);
        if (T.IsNaN(missing) && T.IsFinite(total))
        {
            return total / T.CreateTruncating(pixels.Length);
        }

        double sum = 0;
        int count = 0;
        foreach (var value in pixels)
        {
            if (T.IsFinite(value) && value != missing)
            {
                sum += double.CreateTruncating(value);
                count++;
            }
        }

        return count > 0 ? T.CreateSaturating(sum / count) : missing;
    }

    /// <summary>Finds the commonest value, or the first of equals. Each is wiped out once it is counted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private T Commonest(Span<T> pixels)
    {
        var (commonest, most) = (missing, 0);
        for (
            int next = pixels.IndexOfAnyExcept(missing);
            next >= 0 && 2 * most < pixels.Length;
            next = pixels.IndexOfAnyExcept(missing)
        )
        {
            var value = pixels[next];
            int count = pixels.Count(value);
            (commonest, most) = count > most ? (value, count) : (commonest, most);
            pixels.Replace(value, missing);
        }

        return commonest;
    }
}
