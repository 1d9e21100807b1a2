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

    private readonly RasterHeader header;
    private readonly Grid grid;
    private readonly PixelMapping mapping;
    private readonly Resampler<T> resampler;
    private readonly RasterFile file;
    private readonly Dictionary<int, BandHeader> bandsByNumber;

    // This is set if the raster's control points bend it.
    private readonly GcpTransformer? polynomials;

    // This is set if the grid's pixels are the raster's own, so that nothing has to be resampled.
    private readonly (int Columns, int Rows)? shift;

    // Values as the file holds them, band after band. It is kept from one read to the next.
    private T[] stored = [];

    public AlignedReader(RasterHeader header, Grid grid)
    {
        this.header = header;
        this.grid = grid;
        var storedGrid = header.Grid with { Width = header.StoredBounds.Width, Height = header.StoredBounds.Height };
        polynomials = header.Placement?.OpenWarp(header.Source);
        var nudged = grid with { Transform = grid.Transform.StartingAt(CentreNudge, CentreNudge) };
        mapping = new PixelMapping(nudged, storedGrid, header.Source, polynomials);
        file = new RasterFile(header.Source, storedGrid);
        bandsByNumber = header.Bands.ToDictionary(band => band.Number);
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
            ReadPadded(bands, window.Shift(columns, rows), values);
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
        shift is (int columns, int rows) && window.Shift(columns, rows).Intersect(header.Grid.Bounds).IsEmpty;

    public void Dispose()
    {
        file.Dispose();
        mapping.Dispose();
        polynomials?.Dispose();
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
        if (stored.Length < bands.Length * pixels)
        {
            stored = new T[bands.Length * pixels];
        }

        file.Read<T>(bands, window, stored, size);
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
