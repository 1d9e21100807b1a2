using System.Buffers;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Tiles;
using SidecarRs.Geo.ValueRasters;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Geo.Images;

/// <summary>Writes features as a raster, one band each.</summary>
public static class FeatureRaster
{
    /// <summary>Bands that a model of the same features will recognise.</summary>
    public static OutputBand[] Describe(FeatureSet features)
    {
        var bands = new List<OutputBand>();
        foreach (var (feature, recipe) in features.Features.Zip(features.Fingerprints()))
        {
            DateTime? date = feature.Steps is [int onlyStep] ? features.Times[onlyStep].Date : null;
            bands.Add(new OutputBand(feature.Name, feature.Wavelength, date) { Recipe = recipe });
        }

        return [.. bands];
    }

    /// <summary>Describes values that stand for these bands but have been changed.</summary>
    public static OutputBand[] DescribeAsBands(FeatureSet bands) =>
        Array.ConvertAll(Describe(bands), band => band with { Recipe = null });

    /// <param name="bands">By default, <see cref="Describe"/> gives them.</param>
    /// <param name="stretch">This stands in place of the default of <see cref="ValueRasterWriter.Stretch"/>.</param>
    public static void Write(
        BoundFeatures features,
        Destination destination,
        Job job,
        OutputBand[]? bands = null,
        Func<Quantiles, (double, double)>? stretch = null
    )
    {
        var tiling = features.TilingAlongBlocks(features.Features.Count);
        bands ??= Describe(features.Features);
        stretch ??= ValueRasterWriter.DefaultStretch;
        using var writer = new ValueRasterWriter(destination with { Seen = features.Seen }, tiling, bands)
        {
            Stretch = stretch,
        };

        void WriteAndReturnToPool(Window tile, float[][] planes)
        {
            writer.Write(tile, planes);
            foreach (float[] plane in planes)
            {
                ArrayPool<float>.Shared.Return(plane);
            }
        }

        features.ForEachTile(tiling, job, CopyToPool, WriteAndReturnToPool);
        writer.Complete();
    }

    /// <summary>Writes what a function makes of each tile's features.</summary>
    /// <param name="convert">Its result must not share memory with the features' values.</param>
    public static void Write(
        BoundFeatures features,
        Func<float[][], Window, float[][]> convert,
        OutputBand[] bands,
        Acquisition acquisition,
        Destination destination,
        Job job,
        Tiling? tiling = null
    )
    {
        tiling ??= features.TilingAlongBlocks(bands.Length).InWholeBlocks();
        using var writer = new ValueRasterWriter(destination with { Seen = features.Seen }, tiling, bands, acquisition);
        features.ForEachTile(tiling, job, convert, writer.Write);
        writer.Complete();
    }

    /// <summary>A tile's features, in memory that the reader will not reuse.</summary>
    public static float[][] Copy(float[][] values, Window tile) =>
        Array.ConvertAll(values, plane => plane[..tile.Pixels]);

    // New memory for every tile would cost more than most features do.
    private static float[][] CopyToPool(float[][] values, Window tile)
    {
        float[][] copies = new float[values.Length][];
        for (int plane = 0; plane < values.Length; plane++)
        {
            copies[plane] = ArrayPool<float>.Shared.Rent(tile.Pixels);
            Array.Copy(values[plane], copies[plane], tile.Pixels);
        }

        return copies;
    }
}
