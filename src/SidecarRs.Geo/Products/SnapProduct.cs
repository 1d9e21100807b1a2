using System.Xml.Linq;
using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Series;
using SidecarRs.Methods.Bands;

namespace SidecarRs.Geo.Products;

/// <summary>Reads what SNAP saves: a .dim file, and beside it a folder with an ENVI image for each band.</summary>
internal static class SnapProduct
{
    public static Product Read(Source source)
    {
        var xml = new MetadataXml(source);
        var infos = xml.All("Spectral_Band_Info").ToLookup(info => MetadataXml.TextIn(info, "BAND_INDEX"));
        var bands = new List<ProductBand>();
        foreach (var file in xml.All("Data_File"))
        {
            string header = file.Element("DATA_FILE_PATH")?.Attribute("href")?.Value.Replace('\\', '/') ?? "";
            if (header.Length > 0 && !header.Contains("..", StringComparison.Ordinal))
            {
                var data = source.Beside(Path.ChangeExtension(header, ".img"));
                bands.Add(Describe(data, infos[MetadataXml.TextIn(file, "BAND_INDEX")].FirstOrDefault()));
            }
        }

        if (bands.Count == 0)
        {
            throw source.Fault(
                $"'{source.Name}' lists no band with a file of its own; in SNAP, convert its virtual bands and save it again."
            );
        }

        // Angles and quality flags are bands too, and have no wavelength.
        var spectral = bands.FindAll(band => band.Wavelength is not null);
        bands = spectral.Count > 1 ? spectral : bands;
        var sensor = SensorMatcher.ByBandNames(bands.ConvertAll(band => band.Name));
        ProductBand WithWavelength(ProductBand band) =>
            band.Wavelength is null
                ? band with
                {
                    Wavelength = sensor?.BandCalled(Sensor.Designation(band.Name))?.Wavelength,
                    IsNominal = true,
                }
                : band;

        // It is written as 17-MAR-2024 10:30:00.
        string start = xml.All("PRODUCT_SCENE_RASTER_START_TIME").FirstOrDefault()?.Value ?? "";
        var date = Dates.First(DateSpellings.YearFirst([start])[0]);
        return new Product(
            source,
            "a product of SNAP",
            date,
            Quantity.Unknown,
            Sun: null,
            [.. bands.Select(WithWavelength)]
        )
        {
            Sensor = sensor,
            TellsOffset = false,
        };
    }

    private static ProductBand Describe(Source data, XElement? info)
    {
        double? Positive(string name) => MetadataXml.NumberIn(info, name) is > 0 and var value ? value : null;

        string name = MetadataXml.TextIn(info, "BAND_NAME") ?? Path.GetFileNameWithoutExtension(data.Name);
        var scaling = new Scaling(Positive("SCALING_FACTOR") ?? 1, MetadataXml.NumberIn(info, "SCALING_OFFSET") ?? 0);
        bool hasFill = MetadataXml.TextIn(info, "NO_DATA_VALUE_USED") == "true";
        return new ProductBand(name, name, Positive("BAND_WAVELEN"), data, scaling)
        {
            Width = Positive("BANDWIDTH"),
            Fill = hasFill ? MetadataXml.NumberIn(info, "NO_DATA_VALUE") : null,
        };
    }
}
