using System.Numerics;
using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Scenes;
using SidecarRs.Geo.Series;
using SidecarRs.Methods.Atmosphere;
using SidecarRs.Methods.Bands;

namespace SidecarRs.Geo.Products;

/// <summary>Reads a Sentinel-2 scene of Level 1C or 2A from its MTD_MSIL*.xml.</summary>
internal sealed class SentinelProduct
{
    // From this processing baseline on, stored numbers have an offset, and a file that names none is incomplete.
    private const int FirstBaselineWithOffsets = 4;

    // Sen2Cor writes this baseline, whatever that of its input was.
    private const int BaselineOfSen2Cor = 99;

    private const double UsualOffset = -1000;

    // It sees no ground, so Level 2A leaves it out.
    private const string CirrusBand = "B10";

    // Scene classes: no data, defective, cloud shadow, cloud of medium and of high probability, thin cirrus.
    private static readonly int[] CloudClasses = [0, 1, 3, 8, 9, 10];

    private readonly Source source;
    private readonly MetadataXml xml;
    private readonly bool isSurface;
    private readonly double quantification;
    private readonly bool hasOffsets;
    private readonly bool tellsOffset;

    // These lead from the product's folder, and without their endings.
    private readonly string[] imagePaths;
    private readonly Sun? sun;
    private readonly View? view;

    private SentinelProduct(Source source)
    {
        this.source = source;
        xml = new MetadataXml(source);
        isSurface = xml.Text("PRODUCT_TYPE").Contains("2A", StringComparison.Ordinal);
        quantification = xml.Number(isSurface ? "BOA_QUANTIFICATION_VALUE" : "QUANTIFICATION_VALUE");
        double? ofBaseline = xml.All(OffsetElement).Any()
            ? UsualOffset
            : OffsetOfBaseline(xml.Number("PROCESSING_BASELINE"));
        hasOffsets = ofBaseline == UsualOffset;
        tellsOffset = ofBaseline is not null;
        imagePaths = ImagePaths(xml);
        var granule = FindGranule();
        sun = AnglesIn(granule, "Mean_Sun_Angle") is var (zenith, azimuth) ? new Sun(90 - zenith, azimuth) : null;
        view = (MeanOfViewGrids(granule) ?? AnglesIn(granule, "Mean_Viewing_Incidence_Angle")) is var (offNadir, side)
            ? new View(offNadir, side) { Swath = Swath.Over(Footprint(xml), Orbit.Sentinel2) }
            : null;
    }

    private string OffsetElement => isSurface ? "BOA_ADD_OFFSET" : "RADIO_ADD_OFFSET";

    public static Product Read(Source source) => new SentinelProduct(source).Describe();

    /// <summary>Gives the offset in stored numbers, or null if the baseline does not tell.</summary>
    public static double? OffsetOfBaseline(double? baseline) =>
        baseline switch
        {
            null or >= BaselineOfSen2Cor => null,
            >= FirstBaselineWithOffsets => UsualOffset,
            _ => 0,
        };

    public static bool IsCloud(int sceneClass) => CloudClasses.Contains(sceneClass);

    public static bool IsSnow(int sceneClass) => sceneClass == 11;

    /// <summary>Lists the paths that stay within the product. Of a band's several resolutions, the finest sorts first.</summary>
    private static string[] ImagePaths(MetadataXml xml)
    {
        var paths = xml.All("IMAGE_FILE").Select(element => element.Value.Trim());
        return [.. paths.Where(path => !path.Contains("..", StringComparison.Ordinal)).Order(StringComparer.Ordinal)];
    }

    /// <summary>The metadata lists each corner's latitude before its longitude.</summary>
    private static (double Longitude, double Latitude)[] Footprint(MetadataXml xml)
    {
        var numbers = xml.All("EXT_POS_LIST").Take(1).SelectMany(MetadataXml.NumbersOf);
        return [.. numbers.Chunk(2).Select(corner => (corner[^1], corner[0]))];
    }

    private Product Describe()
    {
        var date = Dates.Parse(xml.Text("PRODUCT_START_TIME"), source.Parameter);
        var bands = new List<ProductBand>();
        foreach (var (bandId, band) in Sensor.Msi.Bands.Index())
        {
            if (!isSurface || band.Name != CirrusBand)
            {
                bands.Add(DescribeBand(band, bandId));
            }
        }

        var sceneClasses = FindImage(name => name.Contains("_SCL", StringComparison.Ordinal));
        var quality = sceneClasses is null ? null : new QualityBand(sceneClasses, IsCloud, Fill: 0, IsSnow);
        string title = $"{Sensor.Msi.Title}, Level {(isSurface ? "2A" : "1C")}";
        return new Product(
            source,
            title,
            date,
            isSurface ? Quantity.SurfaceReflectance : Quantity.TopReflectance,
            sun,
            [.. bands]
        )
        {
            Sensor = Sensor.Msi,
            View = view,
            Quality = quality,
            Saturated = ushort.MaxValue,
            TellsOffset = tellsOffset,
            HoldsWholeNumbers = true,
        };
    }

    private ProductBand DescribeBand(SensorBand band, int bandId)
    {
        // ρ = (number + offset) / quantification
        double offset = hasOffsets ? xml.Number(OffsetElement, bandId) : 0;
        var reflectance = new Scaling(1, offset).Times(1 / quantification);

        var file = FindImage(name => Sensor.Designation(name) == band.Name);
        if (file is null)
        {
            throw source.Fault(
                $"'{source.Name}' has no IMAGE_FILE for {band.Name}; download the complete product again."
            );
        }

        Scaling Radiance() => reflectance.Times(RadiancePerReflectance(bandId));
        return ProductBand.Of(band, file, reflectance) with
        {
            Radiance = Radiance,
            Response = ResponseOf(band, bandId),
        };
    }

    /// <summary>It differs between the satellites by up to 17 nm.</summary>
    private Func<BandResponse>? ResponseOf(SensorBand band, int bandId)
    {
        var described = xml.All("Spectral_Information").FirstOrDefault(one => MetadataXml.IsOfBand(one, bandId));
        string[] words = MetadataXml.TextIn(described, "VALUES")?.Split(' ', StringSplitOptions.RemoveEmptyEntries)
            ?? [];
        double[] values = Array.ConvertAll(words, word => double.TryParse(word, out double value) ? value : double.NaN);
        if (
            values.Length == 0
            || !values.All(double.IsFinite)
            || MetadataXml.NumberIn(described, "MIN") is not double first
            || MetadataXml.NumberIn(described, "STEP") is not (> 0 and var spacing)
        )
        {
            return null;
        }

        return () => BandResponse.Measured(band.Wavelength, first, spacing, values);
    }

    /// <summary>L / ρ = E U cos θ / π, where U corrects the irradiance E for the sun's distance.</summary>
    private double RadiancePerReflectance(int bandId)
    {
        double irradiance = xml.Number("SOLAR_IRRADIANCE", bandId) * xml.Number("U");
        if (sun is null)
        {
            throw source.Fault(
                "the sun's position is in the granule's MTD_TL.xml, which is missing; unpack the whole product."
            );
        }

        return irradiance / Math.PI * sun.CosineOfZenith;
    }

    /// <summary>The first image whose file name fits: its JPEG 2000 file, or its GeoTIFF if only that exists.</summary>
    private Source? FindImage(Func<string, bool> fits)
    {
        string? image = Array.Find(imagePaths, path => fits(Path.GetFileName(path)));
        if (image is null)
        {
            return null;
        }

        Source[] candidates = [source.Beside(image + ".jp2"), source.Beside(image + ".tif")];
        return Array.Find(candidates, file => file.Exists) ?? candidates[0];
    }

    /// <summary>The granule's own metadata, in the folder GRANULE/name that the images' paths begin with.</summary>
    private MetadataXml? FindGranule()
    {
        var granule = imagePaths.FirstOrDefault("").Split('/').Take(2);
        var file = source.Beside(string.Join('/', granule.Append("MTD_TL.xml")));
        return file.Exists ? new MetadataXml(file) : null;
    }

    /// <summary>Reads the angles of the first such element. The bands' directions of view differ by a degree or two.</summary>
    /// <summary>
    /// The metadata's own mean averages the azimuths as numbers, which is wrong for a tile that lies on both sides of the track.
    /// So the views are averaged as vectors.
    /// </summary>
    private static (double Zenith, double Azimuth)? MeanOfViewGrids(MetadataXml? granule)
    {
        var grids = granule?.All("Viewing_Incidence_Angles_Grids") ?? [];
        var angles = grids.SelectMany(grid =>
            MetadataXml.NumbersIn(grid, "Zenith", "VALUES").Zip(MetadataXml.NumbersIn(grid, "Azimuth", "VALUES"))
        );
        Complex[] views =
        [
            .. angles
                .Select(node => Complex.FromPolarCoordinates(node.First, double.DegreesToRadians(node.Second)))
                .Where(Complex.IsFinite),
        ];
        if (views.Length == 0)
        {
            return null;
        }

        var mean = views.Aggregate(Complex.Add) / views.Length;
        return (mean.Magnitude, (double.RadiansToDegrees(mean.Phase) + 360) % 360);
    }

    private static (double Zenith, double Azimuth)? AnglesIn(MetadataXml? granule, string element)
    {
        var angles = granule?.All(element).FirstOrDefault();
        double? zenith = MetadataXml.NumberIn(angles, "ZENITH_ANGLE");
        double? azimuth = MetadataXml.NumberIn(angles, "AZIMUTH_ANGLE");
        return zenith is null || azimuth is null ? null : (zenith.Value, azimuth.Value);
    }
}
