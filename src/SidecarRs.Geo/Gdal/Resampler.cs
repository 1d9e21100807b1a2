using System.Buffers;
using System.Numerics;
using SidecarRs.Geo.Grids;

namespace SidecarRs.Geo.Gdal;

/// <summary>
/// Resamples a raster onto another grid with GDAL's warper, a window at a time. Places are mapped exactly and from the
/// grid's corner, so a pixel's value does not depend on its window. For one thread.
/// </summary>
/// <remarks>
/// Nearest, bilinear and cubic give NaN exactly where the pixel under a centre is missing. An average or a mode is
/// taken of the pixels that have data.
/// </remarks>
internal sealed class Resampler<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A much finer raster is read in pieces of about this many values.
    private const long LargestRead = 1 << 22;

    // A change of projection alone makes pixels larger by less than this factor, and must not blur them.
    private const double LeastWidening = 1.05;

    // With less of a widened kernel on data, its negative lobes could outweigh the rest.
    private static readonly T LeastShareOnData = T.CreateChecked(0.25);

    // GDAL takes an area that comes closer to both sides of its source for one that lies across the antimeridian.
    private const int Margin = 2;

    private static readonly WarpKernel Nearest = new(ResampleAlgorithm.Nearest);

    private readonly PixelMapping mapping;
    private readonly WarpKernel kernel;

    // So many pixels are read on each side of a place.
    private readonly int reach;

    /// <param name="mapping">It leads from the result's grid to the raster's.</param>
    public Resampler(PixelMapping mapping, ResampleAlgorithm algorithm)
    {
        this.mapping = mapping;
        kernel = new WarpKernel(algorithm);
        if (algorithm == ResampleAlgorithm.Nearest)
        {
            return;
        }

        // MaxNumber passes over NaN, which a place that cannot be mapped gives.
        var span = mapping.SpanAtMiddle();
        var widening = (Across: double.MaxNumber(1, span.Across), Down: double.MaxNumber(1, span.Down));
        double longest = Math.Max(widening.Across, widening.Down);
        if (longest > LeastWidening && !kernel.CoversAreas)
        {
            kernel = kernel with { Widening = widening };
        }

        int radius = algorithm == ResampleAlgorithm.Cubic ? 2 : 1;
        reach = (int)Math.Ceiling(radius * longest) + Margin;
    }

    /// <summary>Fills an array for each band with a window of the raster, in the size that <see cref="Thinning"/> gives.</summary>
    /// <remarks>Except for the nearest neighbour, the window may reach beyond the raster, where everything must be NaN.</remarks>
    public delegate void Reader(Window window, (int Width, int Height) size, T[][] values);

    /// <summary>For the nearest neighbour in a first look, only about every so many columns and rows are read.</summary>
    public int Thinning { get; init; } = 1;

    /// <param name="results">For each band, an array at least as long as the window.</param>
    public void Resample(Reader read, Window window, T[][] results)
    {
        if (window.IsEmpty)
        {
            return;
        }

        // An area reaches halfway to the centres around it.
        var needed = PixelsUnder(window.Grow(kernel.CoversAreas ? 1 : 0).EdgeCentres());
        if (needed.IsEmpty)
        {
            // The whole raster may still lie inside the window.
            needed = PixelsUnder(window.Centres());
        }

        if (needed.IsEmpty && !kernel.CoversAreas)
        {
            Array.ForEach(results, plane => plane.AsSpan(0, window.Pixels).Fill(T.NaN));
            return;
        }

        // The window's edges do not always enclose the rest: they may leave the raster, or go round a pole. The warper
        // then asks for further pixels, and runs a second time with those.
        while (true)
        {
            var patch = new SourcePatch(mapping, needed, reach, Thinning, kernel.CoversAreas);
            if ((long)patch.Size.Width * patch.Size.Height * results.Length > LargestRead && window.Pixels > 1)
            {
                ResampleInHalves(read, window, results);
                return;
            }

            var source = Rent(results.Length, patch.Size.Width * patch.Size.Height);
            read(patch.Window, patch.Size, source);
            Warp(source, patch, window, results);
            Return(source);
            if (patch.AskedFor == needed)
            {
                return;
            }

            needed = patch.AskedFor;
        }
    }

    private static T[][] Rent(int bands, int pixels) =>
        [.. Enumerable.Range(0, bands).Select(_ => ArrayPool<T>.Shared.Rent(pixels))];

    private static void Return(T[][] planes) => Array.ForEach(planes, plane => ArrayPool<T>.Shared.Return(plane));

    private void ResampleInHalves(Reader read, Window window, T[][] results)
    {
        var (first, second) = window.Halves();
        foreach (var half in new[] { first, second })
        {
            var planes = Rent(results.Length, half.Pixels);
            Resample(read, half, planes);
            foreach (var (plane, result) in planes.Zip(results))
            {
                window.Paste(plane, half, result);
            }

            Return(planes);
        }
    }

    private void Warp(T[][] source, SourcePatch patch, Window window, T[][] results)
    {
        if (kernel.CoversAreas || kernel == Nearest)
        {
            kernel.Run(source, patch.Size, patch.ToSource, window, results);
            return;
        }

        var nearest = Rent(source.Length, window.Pixels);
        Nearest.Run(source, patch.Size, patch.ToSource, window, nearest);
        if (kernel.Widening == (1, 1))
        {
            kernel.Run(source, patch.Size, patch.ToSource, window, results);
        }
        else
        {
            WarpWhatHasData(source, patch, window, results);
        }

        // The nearest pixel stands in where too much under the kernel is missing, and where it is missing itself.
        foreach (var (result, ofNearest) in results.Zip(nearest))
        {
            for (int pixel = 0; pixel < window.Pixels; pixel++)
            {
                if (T.IsNaN(result[pixel]) || T.IsNaN(ofNearest[pixel]))
                {
                    result[pixel] = ofNearest[pixel];
                }
            }
        }

        Return(nearest);
    }

    /// <summary>
    /// This is a normalised convolution: warp(value × hasData) / warp(hasData). GDAL's own treatment of nodata sets no
    /// lower limit to the divisor, and rounds differently in a window where nothing is missing.
    /// </summary>
    /// <param name="source">Its missing values are overwritten.</param>
    private void WarpWhatHasData(T[][] source, SourcePatch patch, Window window, T[][] results)
    {
        int pixels = patch.Size.Width * patch.Size.Height;
        var hasData = Rent(source.Length, pixels);
        foreach (var (values, flags) in source.Zip(hasData))
        {
            for (int pixel = 0; pixel < pixels; pixel++)
            {
                bool isMissing = T.IsNaN(values[pixel]);
                flags[pixel] = isMissing ? T.Zero : T.One;
                values[pixel] = isMissing ? T.Zero : values[pixel];
            }
        }

        var shares = Rent(source.Length, window.Pixels);
        kernel.Run([.. source, .. hasData], patch.Size, patch.ToSource, window, [.. results, .. shares]);
        foreach (var (result, share) in results.Zip(shares))
        {
            for (int pixel = 0; pixel < window.Pixels; pixel++)
            {
                result[pixel] = share[pixel] >= LeastShareOnData ? result[pixel] / share[pixel] : T.NaN;
            }
        }

        Return(hasData);
        Return(shares);
    }

    private Window PixelsUnder((double[] X, double[] Y) places)
    {
        mapping.Apply(places.X, places.Y);
        return mapping.To.Bounds.PartUnder(places.X, places.Y);
    }
}
