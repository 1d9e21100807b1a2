using SidecarRs.Geo.Products;
using SidecarRs.Geo.Rasters;

namespace SidecarRs.Geo.Images;

/// <summary>Opens a product as an image.</summary>
public static class ProductImages
{
    /// <summary>Opens the bands, each with its scaling.</summary>
    public static ImageSeries Open(this Product product, Job job) =>
        ImageSeries.Of([product.ToImage(job)], ImageReading.AsTagged, job);

    /// <summary>Opens the bands' stored numbers on the finest band's grid. The quality band comes last, if it is wanted.</summary>
    public static BoundFeatures OpenStored(
        this Product product,
        bool withQuality,
        Source? mask,
        double[] extent,
        Job job
    )
    {
        var image = product.ToImage(job.Silent()).WithBands(band => band with { Scaling = null });
        var images = ImageSeries.Of([image], ImageReading.AsTagged, job).Within(mask, extent, job);
        if (!withQuality)
        {
            return images.BindOwn(images.AllBands);
        }

        var (joined, added) = images.Append([product.RequireQualityFile()], job);
        var quality = joined.AsStored(added.Features[0]);
        return joined.BindOwn(images.AllBands with { Features = [.. images.AllBands.Features, quality] });
    }
}
