using SidecarRs.Geo.Images;
using SidecarRs.Geo.Products;
using SidecarRs.Geo.Rasters;
using SidecarRs.Methods.Atmosphere;
using SidecarRs.Methods.Bands;
using SidecarRs.Tools.Inputs;

namespace SidecarRs.Tools.Preparation.Radiometry;

/// <summary>The reflectance of a product, by its own factors.</summary>
internal static class ProductCalibration
{
    /// <summary>Reads the product. It gives null for anything but one product of reflectance.</summary>
    public static Product? Read(Source[] sources, Job job)
    {
        var product = sources.Length == 1 ? Product.Read(sources[0], job) : null;
        return product is { Quantity: Quantity.SurfaceReflectance or Quantity.TopReflectance } ? product : null;
    }

    /// <summary>Thermal bands have no reflectance, and the cirrus band never sees the ground.</summary>
    public static Product Reflective(Product product, bool ofGround)
    {
        bool Measures(ProductBand band) =>
            band.Wavelength < Sensor.ThermalFrom
            && !(ofGround && band.Name.EndsWith("cirrus", StringComparison.Ordinal));

        return product with
        {
            Bands = Array.FindAll(product.Bands, Measures),
        };
    }

    public static ImageCalibration Open(Product product, bool maskClouds, ImageOptions where, Job job)
    {
        var stored = product.OpenStored(maskClouds, where.Mask, where.Extent, job);
        Scaling[] scalings = [.. product.Bands.Select(band => band.Value)];
        return new ImageCalibration(
            stored,
            (values, _) => product.Convert(values, scalings),
            product.Describe(),
            scalings,
            product.Acquisition
        )
        {
            Responses = job => ResponsesOf(product, job),
        };
    }

    /// <param name="scalings">These apply to the stored numbers, in place of the product's own scalings.</param>
    public static ImageCalibration Rescaled(
        ImageCalibration own,
        Product product,
        Scaling[] scalings,
        Quantity quantity
    ) =>
        own with
        {
            Convert = (values, _) => product.Convert(values, scalings),
            Scalings = scalings,
            Acquisition = own.Acquisition with { Quantity = quantity },
        };

    private static BandResponse[] ResponsesOf(Product product, Job job)
    {
        if (product.Bands.Any(band => band.Response is null))
        {
            return BandResponses.Of(product.Describe(), product.Sensor, job);
        }

        job.Assume("The bands' responses are those of the product's metadata.");
        return Array.ConvertAll(product.Bands, band => band.Response!());
    }
}
