using SidecarRs.Methods.Features;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Geo.Rasters;

/// <summary>Writes features as a raster, one band each.</summary>
public static class FeatureRaster
{
    /// <summary>Bands that a model of the same features will recognise.</summary>
    public static OutputBand[] Describe(FeatureSet features) => [.. features.Features.Zip(features.Fingerprints(), (feature, recipe) =>
        new OutputBand(feature.Name, feature.Wavelength, feature.Steps is [int step] ? features.Times[step].Date : null) { Recipe = recipe })];

    /// <summary>For values that stand for these bands but have been changed.</summary>
    public static OutputBand[] DescribeAsBands(FeatureSet bands) => Array.ConvertAll(Describe(bands), band => band with { Recipe = null });

    public static void Write(BoundFeatures features, Destination destination, Job job, OutputBand[]? bands = null, Func<Quantiles, (double, double)>? stretch = null)
    {
        var tiling = features.TilingFor(features.Features.Count);
        bands ??= Describe(features.Features);
        using var writer = stretch is null ? new ValueRasterWriter(destination, tiling, bands) : new ValueRasterWriter(destination, tiling, bands) { Stretch = stretch };
        features.ForEachTile(tiling, job, (values, _) => Array.ConvertAll(values, plane => plane.ToArray()), writer.Write);
        writer.Complete();
    }
}
