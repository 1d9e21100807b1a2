using System.Xml.Linq;
using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Series;
using SidecarRs.Methods.Bands;

namespace SidecarRs.Geo.Products;

/// <summary>Reads an EnMAP scene of Level 1C or 2A from its METADATA.XML.</summary>
internal static class EnmapProduct
{
    private const string MetadataEnding = "METADATA.XML";

    // Its radiance is per nanometre.
    private const double NanometresPerMicrometre = 1000;

    private static readonly string[] ImageEndings =
    [
        ".TIF",
        "_COG.TIF",
        "_COG.tiff",
        ".tif",
        ".tiff",
        ".BSQ",
        ".BIL",
        ".BIP",
        ".JP2",
    ];

    public static Product Read(Source source)
    {
        var xml = new MetadataXml(source);
        if (source.Name.Contains("_L1B-", StringComparison.Ordinal))
        {
            throw source.Fault(
                $"'{source.Name}' is of Level 1B, whose two detectors are not aligned with each other; order Level 1C or 2A."
            );
        }

        bool isSurface = !source.Name.Contains("_L1C-", StringComparison.Ordinal);
        Source[] candidates =
        [
            .. ImageEndings.Select(ending =>
                source.Beside($"{source.Name[..^MetadataEnding.Length]}SPECTRAL_IMAGE{ending}")
            ),
        ];
        var image = Array.Find(candidates, file => file.Exists) ?? candidates[0];
        double? fill = MetadataXml.NumberIn(xml.All("specific").FirstOrDefault(), "backgroundValue");

        ProductBand Describe(XElement band, int index)
        {
            double Required(string name) =>
                MetadataXml.NumberIn(band, name)
                ?? throw source.Fault($"'{source.Name}' has no {name} for band {index + 1}; download the file again.");

            var scaling = new Scaling(Required("GainOfBand"), Required("OffsetOfBand")).Times(
                isSurface ? 1 : NanometresPerMicrometre
            );
            return new ProductBand($"B{index + 1}", "", Required("wavelengthCenterOfBand"), image, scaling)
            {
                Number = index + 1,
                Width = MetadataXml.NumberIn(band, "FWHMOfBand"),
                Fill = fill,
            };
        }

        ProductBand[] bands = [.. xml.All("bandCharacterisation").Take(1).Elements().Select(Describe)];
        if (bands.Length == 0)
        {
            throw source.Fault($"'{source.Name}' lists no bands; download the file again.");
        }

        var date = Dates.First(xml.All("startTime").FirstOrDefault()?.Value ?? "") ?? Dates.First(source.Name);
        var quantity = isSurface ? Quantity.SurfaceReflectance : Quantity.Radiance;
        return new Product(source, $"EnMAP, Level {(isSurface ? "2A" : "1C")}", date, quantity, SunOf(xml), bands)
        {
            View = ViewOf(xml),
            GroundHeight = MetadataXml.NumberIn(xml.All("specific").FirstOrDefault(), "meanGroundElevation"),
        };
    }

    private static double? AngleAt(MetadataXml xml, string angle, string place = "center") =>
        MetadataXml.NumberIn(xml.All(angle).FirstOrDefault(), place);

    private static Sun? SunOf(MetadataXml xml) =>
        (AngleAt(xml, "sunElevationAngle"), AngleAt(xml, "sunAzimuthAngle")) is (double elevation, double azimuth)
            ? new Sun(elevation, azimuth)
            : null;

    /// <summary>
    /// Processors before version 1.5 give only the angle by which the sensor looks aside. The sensor then stands on the side of the
    /// scene where that angle is smaller. Their 'sceneAzimuthAngle' is the direction of the track, and not of the view.
    /// </summary>
    private static View? ViewOf(MetadataXml xml)
    {
        const string Aside = "acrossOffNadirAngle";

        if (
            (AngleAt(xml, "viewingZenithAngle"), AngleAt(xml, "viewingAzimuthAngle")) is (double zenith, double azimuth)
        )
        {
            return new View(Math.Abs(zenith), azimuth);
        }

        if (
            (AngleAt(xml, Aside), AngleAt(xml, Aside, "upper_left"), AngleAt(xml, Aside, "upper_right"))
                is not
                (double centre, double atLeft, double atRight)
            || (CornerOf(xml, "upper_left"), CornerOf(xml, "upper_right")) is not ({ } left, { } right)
        )
        {
            return null;
        }

        var (east, north) =
            Math.Abs(atLeft) < Math.Abs(atRight) ? Wgs84.Offset(right, left) : Wgs84.Offset(left, right);
        return new View(Orbit.Enmap.ZenithFor(centre), double.RadiansToDegrees(Math.Atan2(east, north)));
    }

    private static (double Longitude, double Latitude)? CornerOf(MetadataXml xml, string name)
    {
        var point = xml.All("point").FirstOrDefault(point => MetadataXml.TextIn(point, "frame") == name);
        return
            (MetadataXml.NumberIn(point, "longitude"), MetadataXml.NumberIn(point, "latitude"))
                is (double longitude, double latitude)
            ? (longitude, latitude)
            : null;
    }
}
