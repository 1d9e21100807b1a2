using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Tiles;
using SidecarRs.Geo.ValueRasters;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Geo.Images;

/// <summary>An image's features, interpolated on another grid. For one thread.</summary>
public sealed class ResampledImage : IDisposable
{
    // A pixel of one band takes the memory of so many floats while its tile is resampled.
    private const int PlanesPerBand = 7;

    private readonly int featureCount;
    private readonly PixelMapping mapping;
    private readonly FeatureReader reader;
    private readonly Resampler<float> resampler;

    /// <param name="polynomials">If they are given, they place the image, and its own georeferencing is not used.</param>
    public ResampledImage(
        BoundFeatures features,
        Grid grid,
        Interpolation method,
        Job job,
        GcpTransformer? polynomials = null
    )
    {
        var images = features.Images;
        var imageGrid = polynomials is null ? images.Grid : images.Grid with { Crs = grid.Crs };
        featureCount = features.Features.Count;
        mapping = new PixelMapping(grid, imageGrid, images.Images[0].Source, polynomials);
        resampler = new Resampler<float>(mapping, AlgorithmOf(method));
        reader = features.OpenReader(job);
    }

    /// <summary>Writes all bands of an image on a grid.</summary>
    /// <param name="open">It gives each thread the bands to resample.</param>
    public static void Write(
        ImageSeries image,
        Grid grid,
        Func<BoundFeatures, ResampledImage> open,
        Destination destination,
        Job job
    )
    {
        var bands = image.BindOwn(image.AllBands);
        var tiling = Tiling.For(grid, striped: false, PlanesPerBand * image.AllBands.Count);
        OutputBand[] described = [.. image.AllBands.Features.Cast<BandFeature>().Select(image.Describe)];

        using var writer = new ValueRasterWriter(destination, tiling, described, image.Acquisition);
        TilePipeline.Run(tiling, job, () => open(bands), (resampled, tile) => resampled.Read(tile), writer.Write);
        writer.Complete();
    }

    /// <summary>Gives a new array for each feature.</summary>
    public float[][] Read(Window window)
    {
        float[][] planes = [.. Enumerable.Range(0, featureCount).Select(_ => new float[window.Pixels])];
        resampler.Resample(ReadImage, window, planes);
        return planes;
    }

    public void Dispose()
    {
        reader.Dispose();
        mapping.Dispose();
    }

    private static ResampleAlgorithm AlgorithmOf(Interpolation method) =>
        method switch
        {
            Interpolation.Nearest => ResampleAlgorithm.Nearest,
            Interpolation.Bilinear => ResampleAlgorithm.Bilinear,
            Interpolation.Cubic => ResampleAlgorithm.Cubic,
            _ => throw new ArgumentOutOfRangeException(nameof(method)),
        };

    private void ReadImage(Window window, (int Width, int Height) size, float[][] values)
    {
        foreach (var (plane, copy) in reader.Read(window).Zip(values))
        {
            Array.Copy(plane, copy, window.Pixels);
        }
    }
}
