using System.Buffers;
using System.Numerics;
using SidecarRs.Geo.Fill;
using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;

namespace SidecarRs.Geo.Rasters;

/// <summary>
/// Reads true values on any grid: each pixel takes the raster's pixel under its centre, so classes and
/// spectra are never blended. Beyond the raster everything is missing. For one thread.
/// </summary>
internal sealed class AlignedReader<T> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A centre exactly on the edge between two pixels must not fall to either side by rounding, so it is moved by this fraction.
    private const double CentreNudge = 1e-6;

    // A window that is shifted by fewer pixels cannot overflow an int.
    private const double LargestShift = 1e9;
    private const int MostRepeats = 100;

    private readonly RasterHeader header;
    private readonly Grid grid;
    private readonly PixelMapping mapping;
    private readonly Resampler<T> resampler;
    private readonly RasterFile file;
    private readonly StackFile? shared;
    private readonly Dictionary<int, BandHeader> bandsByNumber;

    // This is set if the raster's control points bend it.
    private readonly GcpTransformer? polynomials;

    // So many of the grid's pixels lie along one of the raster's, as two of 10 m along one of 20 m.
    private readonly int repeats;

    // This is set if the grid's pixels are the raster's own, or whole parts of them, so that nothing has to be resampled.
    private readonly (int Columns, int Rows)? shift;

    public AlignedReader(RasterHeader header, Grid grid)
    {
        int? level = null;
        if (grid.ReadsOverviews && header.Placement is null)
        {
            (level, header) = OverviewFor(header, grid);
        }

        this.header = header;
        this.grid = grid;
        var storedGrid = header.Grid with { Width = header.StoredBounds.Width, Height = header.StoredBounds.Height };
        polynomials = header.Placement?.OpenWarp(header.Source);
        var nudged = grid with { Transform = grid.Transform.StartingAt(CentreNudge, CentreNudge) };
        mapping = new PixelMapping(nudged, storedGrid, header.Source, polynomials);
        shared = SharedStacks.Open(header.Source, storedGrid, level);
        file = shared?.File ?? new RasterFile(header.Source, storedGrid, level);
        bandsByNumber = header.Bands.ToDictionary(band => band.Number);
        repeats = (int)Math.Clamp(Math.Round(Math.Sqrt(storedGrid.PixelArea / grid.PixelArea)), 1, MostRepeats);
        shift = mapping.IsAffine ? WholePixelShift() : null;

        bool mayThin = grid.IsOverview && mapping.IsAffine;
        int thinning = mayThin ? Math.Max(1, (int)Math.Round(Math.Sqrt(grid.PixelArea / header.Grid.PixelArea))) : 1;
        resampler = new Resampler<T>(mapping, ResampleAlgorithm.Nearest) { Thinning = thinning };
    }

    /// <param name="bands">These are counted from 1.</param>
    /// <param name="values">Each band has an array as long as the window.</param>
    public void Read(int[] bands, Window window, T[][] values)
    {
        if (shift is (int columns, int rows))
        {
            Action<int[], Window, T[][]> read = repeats == 1 ? ReadPadded : ReadRepeated;
            read(bands, window.Shift(columns, rows), values);
        }
        else
        {
            resampler.Resample((needed, size, planes) => ReadInside(bands, needed, size, planes), window, values);
        }
    }

    /// <param name="bands">These are counted from 1.</param>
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
        shift is (int columns, int rows)
        && OwnPixelsUnder(window.Shift(columns, rows)).Intersect(header.Grid.Bounds).IsEmpty;

    public void Dispose()
    {
        if (shared is null)
        {
            file.Dispose();
        }

        mapping.Dispose();
        polynomials?.Dispose();
    }

    /// <summary>Gives the coarsest overview that is as fine as a grid, or else the raster itself.</summary>
    private static (int? Level, RasterHeader Header) OverviewFor(RasterHeader header, Grid grid)
    {
        using var file = new RasterFile(header.Source, header.Grid);
        double fewestColumns = header.Grid.Width * header.Grid.RoughPixelSide / grid.RoughPixelSide;
        var fine = file.OverviewSizes.Index().Where(overview => overview.Item.Width >= Math.Floor(fewestColumns));
        return fine.OrderBy(overview => overview.Item.Width).ToArray() is [var (level, size), ..]
            ? (level, header with { Grid = header.Grid.Resized(size.Width, size.Height) })
            : (null, header);
    }

    private static T[][] NewPlanes(int[] bands, Window window) => Array.ConvertAll(bands, _ => new T[window.Pixels]);

    /// <summary>Gives the shift from the grid's pixels to the raster's, if they differ only by whole columns and rows.</summary>
    private (int Columns, int Rows)? WholePixelShift()
    {
        // Three corners fix an affine transform.
        double[] cornerX = [0, grid.Width, 0];
        double[] cornerY = [0, 0, grid.Height];
        double[] x = [.. cornerX];
        double[] y = [.. cornerY];
        mapping.Apply(x, y);
        new Affine(0, repeats, 0, 0, 0, repeats).Apply(x, y);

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

    private Window OwnPixelsUnder(Window window)
    {
        int Own(int place) => (int)Math.Floor(place / (double)repeats);

        var (left, top) = (Own(window.X), Own(window.Y));
        return window.IsEmpty
            ? default
            : new Window(left, top, Own(window.Right - 1) - left + 1, Own(window.Bottom - 1) - top + 1);
    }

    /// <param name="window">This counts the grid's smaller pixels from the raster's corner.</param>
    private void ReadRepeated(int[] bands, Window window, T[][] values)
    {
        var own = OwnPixelsUnder(window);
        var coarse = Array.ConvertAll(bands, _ => ArrayPool<T>.Shared.Rent(own.Pixels));
        ReadPadded(bands, own, coarse);
        var start = (Column: window.X - (own.X * repeats), Row: window.Y - (own.Y * repeats));
        int[] columns = [.. Enumerable.Range(start.Column, window.Width).Select(column => column / repeats)];
        foreach (var (from, to) in coarse.Zip(values))
        {
            for (int row = 0; row < window.Height && !window.IsEmpty; row++)
            {
                var (ownRow, repeat) = Math.DivRem(start.Row + row, repeats);
                var line = to.AsSpan(row * window.Width, window.Width);
                if (row > 0 && repeat > 0)
                {
                    to.AsSpan((row - 1) * window.Width, window.Width).CopyTo(line);
                    continue;
                }

                var ownLine = from.AsSpan(ownRow * own.Width, own.Width);
                for (int column = 0; column < line.Length; column++)
                {
                    line[column] = ownLine[columns[column]];
                }
            }

            ArrayPool<T>.Shared.Return(from);
        }
    }

    /// <summary>Reads a window of the raster's own pixels that may reach beyond its edges.</summary>
    private void ReadPadded(int[] bands, Window window, T[][] values)
    {
        var inside = window.Intersect(header.Grid.Bounds);
        if (inside == window)
        {
            ReadInside(bands, window, (window.Width, window.Height), values);
            return;
        }

        var insideValues = NewPlanes(bands, inside);
        ReadInside(bands, inside, (inside.Width, inside.Height), insideValues);
        for (int band = 0; band < bands.Length; band++)
        {
            Array.Fill(values[band], T.NaN);
            window.Paste(insideValues[band], inside, values[band]);
        }
    }

    /// <summary>Reads a window that lies within the raster, with NaN for everything that is missing.</summary>
    /// <param name="size">If it is smaller than the window, GDAL leaves out pixels or reads an overview.</param>
    private void ReadInside(int[] bands, Window window, (int Width, int Height) size, T[][] values)
    {
        if (window.IsEmpty)
        {
            return;
        }

        var (width, height) = size;
        int pixels = width * height;

        // The values as the file holds them, band after band. A series has too many readers for each to keep its own.
        var stored = ArrayPool<T>.Shared.Rent(bands.Length * pixels);
        (shared ?? new StackFile(file, readsAhead: false)).Read<T>(bands, window, stored, size);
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

        ArrayPool<T>.Shared.Return(stored);
        if (shared is null)
        {
            file.Release(window);
        }
    }
}
