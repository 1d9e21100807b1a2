using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Tiles;
using SidecarRs.Geo.ValueRasters;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Geo.Images;

/// <summary>Rewrites columns and rows of the result as those of the image.</summary>
public delegate void PixelMapping(double[] x, double[] y);

/// <summary>Resamples an image onto another grid.</summary>
public static class Warper
{
    // The memory that one band takes, counted in floats: for a pixel of the result, and for one of the image.
    private const int PlanesPerResultPixel = 3;
    private const int PlanesPerImagePixel = 4;

    // Far beyond what gives the smallest tiles. It keeps their arithmetic from overflowing.
    private const double MostPlanes = 1e6;

    /// <summary>From a grid's pixels, moved by a shift in pixels, to an image's.</summary>
    public static PixelMapping Between(Grid grid, ImageSeries image, (double X, double Y) shift)
    {
        var toCoordinates = grid.Transform.StartingAt(shift.X, shift.Y);
        var toImagePixels = image.Grid.Transform.Inverse();
        return (x, y) =>
        {
            // One for each call, since threads share the mapping and cannot share a CRS transform.
            using var toImageCrs = CrsTransform.Between(grid.Crs, image.Grid.Crs, image.Images[0].Source);
            toCoordinates.Apply(x, y);
            toImageCrs?.Apply(x, y);
            toImagePixels.Apply(x, y);
        };
    }

    /// <summary>The image's features, interpolated at the centres of a window of the result.</summary>
    /// <param name="grids">The image's and the result's.</param>
    public static float[][] Read(
        FeatureReader reader,
        (Grid Image, Grid Result) grids,
        Window window,
        PixelMapping mapping,
        Interpolation method
    )
    {
        var (x, y) = window.Centres();
        mapping(x, y);

        var reducer = ReducerFor(grids.Result, mapping, method);
        var needed = grids.Image.Bounds.PartUnder(x, y).Grow(reducer?.Reach ?? Interpolator.Reach);
        Affine.Translation(-needed.X, -needed.Y).Apply(x, y);
        return Array.ConvertAll(reader.Read(needed), values =>
            reducer?.At(values, needed.Width, x, y, method) ?? Interpolator.At(values, needed.Width, x, y, method)
        );
    }

    public static void Write(
        ImageSeries image,
        Grid grid,
        PixelMapping mapping,
        Interpolation method,
        Destination destination,
        Job job
    )
    {
        var bands = image.BindOwn(image.AllBands);
        var tiling = TilingFor(grid, mapping, image.AllBands.Count);
        OutputBand[] described = [.. image.AllBands.Features.Cast<BandFeature>().Select(image.Describe)];

        using var writer = new ValueRasterWriter(destination, tiling, described, image.Acquisition);
        TilePipeline.Run(
            tiling,
            job,
            () => bands.OpenReader(job),
            (reader, tile) => Read(reader, (image.Grid, grid), tile, mapping, method),
            writer.Write
        );
        writer.Complete();
    }

    /// <summary>All of the image under a tile is read at once, so tiles shrink where the image is much finer.</summary>
    private static Tiling TilingFor(Grid grid, PixelMapping mapping, int bandCount)
    {
        // MaxNumber passes over NaN, which a place that cannot be mapped gives.
        double imagePixels = double.MaxNumber(1, Math.Abs(StepsAtMiddle(grid, mapping).Determinant));
        double planes = bandCount * (PlanesPerResultPixel + (PlanesPerImagePixel * imagePixels));
        return Tiling.For(grid, striped: false, (int)Math.Min(MostPlanes, planes));
    }

    /// <summary>One for the whole grid, so that its tiles have no seams.</summary>
    private static Reducer? ReducerFor(Grid grid, PixelMapping mapping, Interpolation method)
    {
        var steps = StepsAtMiddle(grid, mapping);
        return Reducer.For(double.Hypot(steps.XPerX, steps.XPerY), double.Hypot(steps.YPerX, steps.YPerY), method);
    }

    /// <summary>How far the next column and row of the grid lie in the image's pixels.</summary>
    private static Affine StepsAtMiddle(Grid grid, PixelMapping mapping)
    {
        int column = grid.Width / 2;
        int row = grid.Height / 2;
        double[] x = [column, column + 1, column];
        double[] y = [row, row, row + 1];
        mapping(x, y);
        return new Affine(X0: 0, x[1] - x[0], x[2] - x[0], Y0: 0, y[1] - y[0], y[2] - y[0]);
    }
}
