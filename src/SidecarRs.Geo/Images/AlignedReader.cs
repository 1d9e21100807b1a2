using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;

namespace SidecarRs.Geo.Images;

/// <summary>
/// Reads true values on any grid: each pixel takes the raster's pixel under its centre, so classes and
/// spectra are never blended. Beyond the raster everything is missing. For one thread.
/// </summary>
internal sealed class AlignedReader<T> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A much finer raster is read in pieces of about this many values.
    private const long LargestRead = 1 << 22;

    // In pixels. A centre exactly on the edge between two pixels must not fall to either side by rounding.
    private const double CentreNudge = 1e-6;

    // In pixels. A window that is shifted by less cannot overflow an int.
    private const double LargestShift = 1e9;

    private readonly RasterHeader header;
    private readonly Grid grid;
    private readonly CrsTransform? transform;
    private readonly RasterFile file;
    private readonly Dictionary<int, BandHeader> bandsByNumber;

    // Set if the raster's control points bend it.
    private readonly GcpTransformer? warp;

    // Set if the grid's pixels are the raster's own, so that nothing has to be resampled.
    private readonly (int Columns, int Rows)? shift;

    // Set if a column of the grid lies in one column of the raster, and a row in one row.
    private readonly bool areAxesParallel;

    // Above 1 for an overview: GDAL then reads only about every so many of the raster's pixels.
    private readonly int thinning = 1;

    // Values as the file holds them, band after band. It is kept from one read to the next.
    private T[] stored = [];

    public AlignedReader(RasterHeader header, Grid grid)
    {
        this.header = header;
        this.grid = grid;
        transform = CrsTransform.Between(grid.Crs, header.Grid.Crs, header.Source);
        file = new RasterFile(
            header.Source,
            header.Grid with
            {
                Width = header.StoredBounds.Width,
                Height = header.StoredBounds.Height,
            }
        );
        bandsByNumber = header.Bands.ToDictionary(band => band.Number);
        warp = header.Placement?.OpenWarp(header.Source);
        shift = transform is null && warp is null ? WholePixelShift() : null;
        areAxesParallel =
            transform is null && warp is null && !grid.IsOverview && !IsRotated(grid) && !IsRotated(header.Grid);
        if (grid.IsOverview && shift is null && transform is null && warp is null)
        {
            thinning = Math.Max(1, (int)Math.Round(Math.Sqrt(grid.PixelArea / header.Grid.PixelArea)));
        }
    }

    /// <param name="bands">Counted from 1.</param>
    /// <param name="values">For each band, an array as long as the window.</param>
    public void Read(int[] bands, Window window, T[][] values)
    {
        if (shift is (int columns, int rows))
        {
            ReadPadded(bands, window.Shift(columns, rows), values);
        }
        else if (!areAxesParallel || !ResampleByAxes(bands, window, values))
        {
            Resample(bands, window, window, values);
        }
    }

    /// <param name="bands">Counted from 1.</param>
    public T[][] Read(int[] bands, Window window)
    {
        var values = NewPlanes(bands, window);
        Read(bands, window, values);
        return values;
    }

    public void KeepBlocks() => file.KeepBlocks();

    public T[] ReadFirstBand(Window window) => Read([header.Bands[0].Number], window)[0];

    /// <summary>Whether it is plain without reading that all of a window is missing.</summary>
    public bool IsBeyond(Window window) =>
        shift is (int columns, int rows) && window.Shift(columns, rows).Intersect(header.Grid.Bounds).IsEmpty;

    public void Dispose()
    {
        file.Dispose();
        transform?.Dispose();
        warp?.Dispose();
    }

    private static T[][] NewPlanes(int[] bands, Window window) => Array.ConvertAll(bands, _ => new T[window.Pixels]);

    private static bool IsRotated(Grid grid) => grid.Transform is not (_, _, 0, _, 0, _);

    /// <summary>From the grid's pixels to the raster's, if they differ only by whole columns and rows.</summary>
    private (int Columns, int Rows)? WholePixelShift()
    {
        // Three corners fix an affine transform.
        double[] cornerX = [0, grid.Width, 0];
        double[] cornerY = [0, 0, grid.Height];
        double[] x = [.. cornerX];
        double[] y = [.. cornerY];
        ToRasterPixels(x, y);

        double columns = Math.Round(x[0]);
        double rows = Math.Round(y[0]);
        bool fits = Math.Abs(columns) + Math.Abs(rows) < LargestShift;
        for (int corner = 0; corner < x.Length; corner++)
        {
            fits &= Math.Abs(x[corner] - cornerX[corner] - columns) < Grid.Tolerance;
            fits &= Math.Abs(y[corner] - cornerY[corner] - rows) < Grid.Tolerance;
        }

        return fits ? ((int)columns, (int)rows) : null;
    }

    private void ToRasterPixels(double[] x, double[] y)
    {
        grid.Transform.Apply(x, y);
        transform?.Apply(x, y);
        if (warp is null)
        {
            header.Grid.Transform.Inverse().Apply(x, y);
        }
        else
        {
            warp.ToImage(x, y);
        }
    }

    /// <summary>Reads a window of the raster's own pixels that may reach beyond its edges.</summary>
    private void ReadPadded(int[] bands, Window window, T[][] values)
    {
        var inside = window.Intersect(header.Grid.Bounds);
        if (inside == window)
        {
            ReadInside(bands, window, values);
            return;
        }

        var insideValues = NewPlanes(bands, inside);
        ReadInside(bands, inside, insideValues);
        int rows = inside.IsEmpty ? 0 : inside.Height;
        for (int band = 0; band < bands.Length; band++)
        {
            Array.Fill(values[band], T.NaN);
            for (int row = 0; row < rows; row++)
            {
                int start = window.IndexOf(inside.X, inside.Y + row);
                Array.Copy(insideValues[band], row * inside.Width, values[band], start, inside.Width);
            }
        }
    }

    /// <summary>As <see cref="Resample"/>, but it places only one row and one column. False if that would read too much.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool ResampleByAxes(int[] bands, Window window, T[][] values)
    {
        var (x, topY) = (window with { Height = 1 }).Centres(CentreNudge);
        var (leftX, y) = (window with { Width = 1 }).Centres(CentreNudge);
        ToRasterPixels(x, topY);
        ToRasterPixels(leftX, y);

        var bounds = header.StoredBounds;
        int[] columns = Array.ConvertAll(x, column => column >= 0 && column < bounds.Width ? (int)column : -1);
        int[] rows = Array.ConvertAll(y, row => row >= 0 && row < bounds.Height ? (int)row : -1);
        int left = columns.Where(column => column >= 0).DefaultIfEmpty().Min();
        int top = rows.Where(row => row >= 0).DefaultIfEmpty().Min();
        var needed = new Window(left, top, columns.Max() + 1 - left, rows.Max() + 1 - top);
        if ((long)needed.Width * needed.Height * bands.Length > LargestRead)
        {
            return false;
        }

        var rasterValues = Array.ConvertAll(bands, _ => ArrayPool<T>.Shared.Rent(needed.Pixels));
        ReadInside(bands, needed, rasterValues);
        foreach (var (from, to) in rasterValues.Zip(values))
        {
            for (int row = 0; row < rows.Length; row++)
            {
                var line = to.AsSpan(row * columns.Length, columns.Length);
                if (row > 0 && rows[row] == rows[row - 1])
                {
                    to.AsSpan((row - 1) * columns.Length, columns.Length).CopyTo(line);
                    continue;
                }

                int start = ((rows[row] - top) * needed.Width) - left;
                for (int column = 0; column < line.Length; column++)
                {
                    line[column] = rows[row] < 0 || columns[column] < 0 ? T.NaN : from[start + columns[column]];
                }
            }

            ArrayPool<T>.Shared.Return(from);
        }

        return true;
    }

    /// <summary>Fills a part of a window by nearest neighbour.</summary>
    private void Resample(int[] bands, Window window, Window part, T[][] values)
    {
        var (x, y) = part.Centres(CentreNudge);
        ToRasterPixels(x, y);

        var bounds = header.StoredBounds;
        var needed = bounds.PartUnder(x, y);
        needed = needed.IsEmpty ? needed : AroundThinnedPixels(needed).Intersect(bounds);
        var (width, height) = ThinnedSize(needed);
        if ((long)width * height * bands.Length > LargestRead && part.Pixels > 1)
        {
            var (first, second) = part.Halves();
            Resample(bands, window, first, values);
            Resample(bands, window, second, values);
            return;
        }

        var rasterValues = Array.ConvertAll(bands, _ => new T[width * height]);
        ReadInside(bands, needed, rasterValues);
        for (int i = 0; i < x.Length; i++)
        {
            int from = bounds.Contains(x[i], y[i]) ? IndexOf((int)x[i], (int)y[i]) : -1;
            var (column, row) = part.PixelAt(i);
            int to = window.IndexOf(column, row);
            for (int band = 0; band < bands.Length; band++)
            {
                values[band][to] = from < 0 ? T.NaN : rasterValues[band][from];
            }
        }

        int IndexOf(int column, int row)
        {
            long across = (long)(column - needed.X) * width / needed.Width;
            long down = (long)(row - needed.Y) * height / needed.Height;
            return (int)((down * width) + across);
        }
    }

    /// <summary>From the outermost centres of thinned pixels to their edges.</summary>
    private Window AroundThinnedPixels(Window centres) =>
        new(
            centres.X - (thinning / 2),
            centres.Y - (thinning / 2),
            centres.Width + thinning - 1,
            centres.Height + thinning - 1
        );

    private (int Width, int Height) ThinnedSize(Window window) =>
        window.IsEmpty ? default : (Math.Max(1, window.Width / thinning), Math.Max(1, window.Height / thinning));

    /// <summary>Reads a window that lies within the raster, with NaN for everything that is missing.</summary>
    private void ReadInside(int[] bands, Window window, T[][] values)
    {
        if (window.IsEmpty)
        {
            return;
        }

        var (width, height) = ThinnedSize(window);
        int pixels = width * height;
        if (stored.Length < bands.Length * pixels)
        {
            stored = new T[bands.Length * pixels];
        }

        file.Read<T>(bands, window, stored, (width, height));
        byte[] opaque = header.AlphaBand is int alpha ? file.ReadThinned<byte>(alpha, window, width, height) : [];
        for (int i = 0; i < bands.Length; i++)
        {
            var band = bandsByNumber[bands[i]];
            if (band.IsSignedByte)
            {
                MissingData.RestoreSigns(stored.AsSpan(i * pixels, pixels));
            }

            MissingData.Decode<T>(stored.AsSpan(i * pixels, pixels), band, values[i]);
            MissingData.Hide<T>(opaque, values[i]);
            if (band.HasMask)
            {
                MissingData.Hide<T>(file.ReadMask(band.Number, window, width, height), values[i]);
            }
        }

        file.Release(window);
    }
}
