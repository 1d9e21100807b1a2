using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Scenes;
using SidecarRs.Geo.Series;
using SidecarRs.Methods.Bands;

namespace SidecarRs.Geo.Products;

/// <summary>Reads an MSS, TM, ETM+ or OLI scene of Level 1 or 2 from its MTL file.</summary>
internal sealed class LandsatProduct
{
    // Parts of the names of MTL groups. A Level 2 file repeats the file names and factors of its Level 1 source further
    // down, under the same keys, so the group has to tell them apart.
    private const string Level1Factors = "RADIOMETRIC_RESCALING";
    private const string Level2Factors = "LEVEL2_SURFACE";
    private const string FileNames = "PRODUCT_";

    // W/(m² µm) of bands 1-5 and 7, for files without reflectance factors: Chander, Markham and Helder 2009.
    private static readonly Dictionary<string, double[]> SolarIrradiance = new()
    {
        ["LANDSAT_4"] = [1983, 1795, 1539, 1028, 219.8, 83.49],
        ["LANDSAT_5"] = [1983, 1796, 1536, 1031, 220.0, 83.44],
        ["LANDSAT_7"] = [1997, 1812, 1533, 1039, 230.8, 84.90],
    };

    private readonly Mtl mtl;
    private readonly Sensor sensor;
    private readonly bool isSurface;
    private readonly DateTime date;
    private readonly Sun sun;

    private LandsatProduct(Mtl mtl)
    {
        this.mtl = mtl;
        sensor = SensorOf(mtl);
        isSurface = mtl.Find("PROCESSING_LEVEL")?.StartsWith("L2", StringComparison.Ordinal) == true;
        date = Dates.Parse($"{mtl.Text("DATE_ACQUIRED")}T{mtl.Find("SCENE_CENTER_TIME")}", mtl.Source.Parameter);
        sun = new Sun(mtl.Number("SUN_ELEVATION"), mtl.Number("SUN_AZIMUTH"));
    }

    public static Product Read(Mtl mtl) => new LandsatProduct(mtl).Describe();

    private static Sensor SensorOf(Mtl mtl) =>
        mtl.Text("SENSOR_ID") switch
        {
            "MSS" => mtl.Text("SPACECRAFT_ID") is [.., '1' or '2' or '3'] ? Sensor.EarlyMss : Sensor.Mss,
            "TM" => Sensor.Tm,
            "ETM" or "ETM+" => Sensor.Etm,
            "OLI_TIRS" or "OLI" => Sensor.Oli,
            var other => throw mtl.Source.Fault(
                $"the sensor {other} is not one of MSS, TM, ETM+ and OLI; stack its band files instead."
            ),
        };

    /// <summary>Reads the QA_PIXEL band of Collection 2.</summary>
    public static bool IsCloudInCollection2(int bits)
    {
        const int Fill = 1 << 0;
        const int DilatedCloud = 1 << 1;
        const int Cirrus = 1 << 2;
        const int Cloud = 1 << 3;
        const int Shadow = 1 << 4;
        return (bits & (Fill | DilatedCloud | Cirrus | Cloud | Shadow)) != 0;
    }

    public static bool IsSnowInCollection2(int bits) => (bits & (1 << 5)) != 0;

    /// <summary>Reads the BQA band of Collection 1.</summary>
    private static bool IsCloudInCollection1(int bits)
    {
        const int Fill = 1 << 0;
        const int Cloud = 1 << 4;
        const int HighConfidenceOfShadow = 0b11 << 7;
        return (bits & (Fill | Cloud)) != 0 || (bits & HighConfidenceOfShadow) == HighConfidenceOfShadow;
    }

    /// <summary>"4" for B4.</summary>
    private static string NumberOf(SensorBand band) => band.Name[1..];

    private Product Describe()
    {
        var bands = new List<ProductBand>();
        foreach (var band in sensor.Bands)
        {
            if (KeySuffix(band) is { } suffix)
            {
                bands.Add(DescribeBand(band, suffix));
            }
        }

        string title = $"{sensor.Title}, Level {(isSurface ? 2 : 1)}";
        return new Product(
            mtl.Source,
            title,
            date,
            isSurface ? Quantity.SurfaceReflectance : Quantity.TopReflectance,
            sun,
            [.. bands]
        )
        {
            Sensor = sensor,
            View = FindView(),
            Quality = FindQualityBand(),
            HoldsWholeNumbers = true,
        };
    }

    private View FindView()
    {
        double? Optional(string key) =>
            double.TryParse(mtl.Find(key), out double value) && double.IsFinite(value) ? value : null;

        var outline = new List<(double, double)>();
        foreach (string corner in (string[])["UL", "UR", "LR", "LL"])
        {
            if (
                Optional($"CORNER_{corner}_LON_PRODUCT") is double longitude
                && Optional($"CORNER_{corner}_LAT_PRODUCT") is double latitude
            )
            {
                outline.Add((longitude, latitude));
            }
        }

        return View.OfLandsat(outline, sensor, Optional("WRS_ROW"), Optional("ROLL_ANGLE") ?? 0);
    }

    /// <summary>How the band's keys end; null for a thermal or cirrus band that the product does not have.</summary>
    private string? KeySuffix(SensorBand band)
    {
        // ETM+ has its thermal band at two gains, of which VCID_1 is the low one.
        string number = NumberOf(band);
        string[] suffixes = isSurface && !band.IsReflective ? [$"ST_B{number}"] : [number, $"{number}_VCID_1"];
        string? found = Array.Find(suffixes, suffix => mtl.Find($"FILE_NAME_BAND_{suffix}", FileNames) is not null);

        // A band that every product has keeps its number, so that the missing key is reported by name.
        bool isRequired = band.IsReflective && band.Title != "cirrus";
        return found ?? (isRequired ? number : null);
    }

    private ProductBand DescribeBand(SensorBand band, string suffix)
    {
        var scaling = ScalingOf(band, suffix);
        var file = FileBeside(mtl.Text($"FILE_NAME_BAND_{suffix}", FileNames));
        return ProductBand.Of(band, file, scaling) with { Radiance = () => ToRadiance(suffix) };
    }

    private Scaling ScalingOf(SensorBand band, string suffix)
    {
        if (isSurface)
        {
            return Factors(band.IsReflective ? "REFLECTANCE" : "TEMPERATURE", suffix, Level2Factors);
        }

        return band.IsReflective ? ToTopOfAtmosphereReflectance(band, suffix) : ToRadiance(suffix);
    }

    private Scaling ToRadiance(string suffix) => Factors("RADIANCE", suffix, Level1Factors);

    private Scaling ToTopOfAtmosphereReflectance(SensorBand band, string suffix)
    {
        if (sun.Elevation <= 0)
        {
            throw mtl.Source.Fault(
                $"the sun is below the horizon in '{mtl.Source.Name}', so there is no reflectance; "
                    + "stack the band files instead."
            );
        }

        // The table is for TM and ETM+, and Landsat 4 and 5 carried an MSS too.
        bool hasReflectanceFactors = mtl.Find("REFLECTANCE_MULT_BAND_4") is not null || sensor == Sensor.Mss;
        if (hasReflectanceFactors || !SolarIrradiance.TryGetValue(mtl.Text("SPACECRAFT_ID"), out double[]? table))
        {
            // The factors allow for everything but the sun's angle.
            return Factors("REFLECTANCE", suffix, Level1Factors).Times(1 / sun.CosineOfZenith);
        }

        // ρ = π L d² / (ESUN cos θ). The table has no band 6, so band 7 is its last entry.
        var radiance = ToRadiance(suffix);
        double irradiance = table[Math.Min(table.Length, int.Parse(NumberOf(band))) - 1];
        return radiance.Times(Math.PI * Math.Pow(SunDistance(), 2) / irradiance / sun.CosineOfZenith);
    }

    private Scaling Factors(string quantity, string suffix, string group) =>
        new(mtl.Number($"{quantity}_MULT_BAND_{suffix}", group), mtl.Number($"{quantity}_ADD_BAND_{suffix}", group));

    /// <summary>Gives the sun's distance in astronomical units.</summary>
    private double SunDistance() =>
        mtl.Find("EARTH_SUN_DISTANCE") is null ? Sun.DistanceOn(date) : mtl.Number("EARTH_SUN_DISTANCE");

    private QualityBand? FindQualityBand()
    {
        if (mtl.Find("FILE_NAME_QUALITY_L1_PIXEL") is { } qaPixel)
        {
            return new QualityBand(FileBeside(qaPixel), IsCloudInCollection2, Fill: 1, IsSnowInCollection2);
        }

        // A BQA band from before the collections has other bits.
        if (mtl.Find("COLLECTION_NUMBER") is not null && mtl.Find("FILE_NAME_BAND_QUALITY") is { } bqa)
        {
            return new QualityBand(FileBeside(bqa), IsCloudInCollection1, Fill: 1);
        }

        return null;
    }

    /// <summary>Any folder in the name is dropped, so that a file cannot point elsewhere.</summary>
    private Source FileBeside(string name) => mtl.Source.Beside(Path.GetFileName(name));
}
