using System.Text;
using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Scenes;
using SidecarRs.Methods.Bands;

namespace SidecarRs.Geo.Products;

/// <summary>Reads a STAC item as a product. Its assets are read where they are.</summary>
internal sealed class StacProduct
{
    private readonly Source source;
    private readonly StacItem item;
    private readonly Sensor? sensor;

    private StacProduct(StacItem item)
    {
        this.item = item;
        source = item.Source;

        // NASA's items of HLS name no platform.
        sensor = IsHls
            ? KnownSensorOfHls
            : SensorOf(item.Property("platform").ToLowerInvariant(), item.Property("instruments").ToLowerInvariant());
    }

    private bool IsHls => item.Id.StartsWith("HLS.", StringComparison.Ordinal);

    private Sensor KnownSensorOfHls =>
        item.Id.StartsWith("HLS.L30", StringComparison.Ordinal) ? Sensor.Oli : Sensor.Msi;

    /// <summary>Reads the Fmask band of HLS.</summary>
    public static bool IsCloudInHls(int bits)
    {
        const int Cloud = 1 << 1;
        const int BesideCloud = 1 << 2;
        const int Shadow = 1 << 3;
        return (bits & (Cloud | BesideCloud | Shadow)) != 0;
    }

    public static bool IsSnowInHls(int bits) => (bits & (1 << 4)) != 0;

    /// <summary>The source is an item, a list of items, or a search for them.</summary>
    public static bool IsItem(Source source)
    {
        const int Start = 1 << 20;

        // An item behind a URL often has no extension.
        bool mayBeJson =
            source.Extension is ".json" or ".geojson"
            || (source.IsRemote && source.Path.Contains("/items/", StringComparison.Ordinal));
        if (!mayBeJson)
        {
            return StacItem.IsSearch(source);
        }

        string text = Encoding.UTF8.GetString(source.ReadStart(Start));
        bool Has(string key) => text.Contains($"\"{key}\"", StringComparison.Ordinal);
        return (Has("stac_version") && Has("assets")) || Has(StacItem.SoughtExtentKey);
    }

    public static Product Read(StacItem item, Job job) => new StacProduct(item).Describe(job);

    private static Sensor? SensorOf(string platform, string instruments)
    {
        if (platform.StartsWith("landsat", StringComparison.Ordinal) && char.IsAsciiDigit(platform[^1]))
        {
            return Sensor.OfLandsat(instruments.Contains("mss", StringComparison.Ordinal), platform[^1] - '0');
        }

        return platform.StartsWith("sentinel-2", StringComparison.Ordinal) ? Sensor.Msi : null;
    }

    private static double? WavelengthOf(StacBand band) =>
        band.Value("center_wavelength", "eo:center_wavelength") is > 0 and var value ? Band.Nanometres(value) : null;

    private Product Describe(Job job)
    {
        var all = item.Bands();
        var chosen = AtHand(Spectral(all), job);
        if (chosen.Count == 0)
        {
            throw source.Fault($"'{source.Name}' has no asset that is a raster of data; choose another item.");
        }

        // A catalogue may offer each band in several formats and resolutions.
        var preferred = chosen.OrderBy(band =>
            (
                band.File.Extension == ".jp2",
                band.Value("gsd") ?? 0,
                band.Asset.StartsWith("s3_", StringComparison.Ordinal)
            )
        );
        var distinct = preferred.Select(DescribeBand).DistinctBy(band => band.Designation);
        ProductBand[] bands =
        [
            .. sensor is null
                ? distinct
                : distinct.OrderBy(band => Array.IndexOf(sensor.Bands, sensor.BandCalled(band.Designation))),
        ];

        var sun = (item.Number("view:sun_elevation"), item.Number("view:sun_azimuth"))
            is (double elevation, double azimuth)
            ? new Sun(elevation, azimuth)
            : null;
        string title = sensor is null ? "a STAC item" : $"a STAC item of {sensor.Title}";
        var product = new Product(source, title, item.Date, QuantityOf(), sun, bands)
        {
            Sensor = sensor,
            View = FindView(chosen[0]),
            Quality = QualityAmong(all, bands[0].File.IsRemote),
        };
        return sensor == Sensor.Msi ? CheckOffset(product, job) : product;
    }

    /// <summary>Some catalogues give the angles with each asset, and not with the item.</summary>
    private View? FindView(StacBand band)
    {
        double? Angle(string key) => item.Number(key) ?? band.Value(key);

        double? zenith = Angle("view:incidence_angle") ?? Angle("view:off_nadir");
        double? azimuth = Angle("view:azimuth");
        bool isLandsat = sensor is not null && sensor != Sensor.Msi && !IsHls;
        if (isLandsat && (zenith is null or 0 || azimuth is null))
        {
            return View.OfLandsat(
                item.Footprint(),
                sensor!,
                item.Number("landsat:wrs_row"),
                Angle("view:off_nadir") ?? 0
            );
        }

        if (zenith is null || (zenith != 0 && azimuth is null))
        {
            return null;
        }

        var orbit =
            isLandsat ? Orbit.Landsat
            : sensor == Sensor.Msi ? Orbit.Sentinel2
            : null;
        return new View(zenith.Value, azimuth ?? 0)
        {
            Swath = orbit is null ? null : Swath.Over(item.Footprint(), orbit),
        };
    }

    private Quantity QuantityOf()
    {
        string level =
            item.Property("s2:product_type") + item.Property("product:type") + item.Property("landsat:correction");
        if (IsHls || level.Contains("2A", StringComparison.Ordinal) || level.StartsWith("L2", StringComparison.Ordinal))
        {
            return Quantity.SurfaceReflectance;
        }

        return level.Contains("1C", StringComparison.Ordinal) ? Quantity.TopReflectance : Quantity.Unknown;
    }

    /// <summary>Keeps the bands that are the sensor's or have a wavelength. It keeps all if there are none such.</summary>
    private List<StacBand> Spectral(List<StacBand> bands)
    {
        var spectral = bands.FindAll(band =>
            sensor is null ? WavelengthOf(band) is not null : OfSensor(band) is not null
        );
        return spectral.Count > 0 ? spectral : bands;
    }

    /// <summary>Whoever has downloaded some of the assets means those.</summary>
    private List<StacBand> AtHand(List<StacBand> bands, Job job)
    {
        var local = bands.FindAll(band => !band.File.IsRemote);
        if (local.Count == 0 || local.Count == bands.Count)
        {
            return bands;
        }

        job.Assume(
            $"Of '{source.Name}', only the assets on this disk were read: {Phrase.List(local.Select(band => band.Asset).Distinct())}."
        );
        return local;
    }

    private SensorBand? OfSensor(StacBand band)
    {
        string[] names = [band.Text("name") ?? "", band.Asset, Path.GetFileNameWithoutExtension(band.File.Name)];
        return names
            .Select(name => sensor?.BandCalled(Sensor.Designation(name)))
            .FirstOrDefault(found => found is not null);
    }

    private ProductBand DescribeBand(StacBand band)
    {
        var scaling = ScalingOf(band);
        double? fill = band.Value("nodata");
        if (OfSensor(band) is { } known)
        {
            // What others make of these sensors, as HLS, has a fill of its own.
            double? agencysFill = IsHls || QuantityOf() == Quantity.Unknown ? null : 0;
            return ProductBand.Of(known, band.File, scaling) with { Number = band.Number, Fill = fill ?? agencysFill };
        }

        string name = band.Text("common_name", "eo:common_name", "name")
            ?? (band.Number == 1 ? band.Asset : $"{band.Asset} {band.Number}");
        return new ProductBand(band.Text("name") ?? name, name, WavelengthOf(band), band.File, scaling)
        {
            Number = band.Number,
            Fill = fill,
        };
    }

    private Scaling ScalingOf(StacBand band)
    {
        double? scale = band.Value("scale", "raster:scale");
        double? offset = band.Value("offset", "raster:offset");
        if (sensor != Sensor.Msi)
        {
            return new Scaling(scale ?? 1, offset ?? 0);
        }

        // Earth Search takes the offset out of its GeoTIFFs, says so here, and lists it with each band all the same.
        string applied = item.Property("earthsearch:boa_offset_applied") + item.Property("sentinel:boa_offset_applied");
        if (applied == bool.TrueString && band.File.Extension != ".jp2")
        {
            offset = 0;
        }

        double? baseline = double.TryParse(item.Property("s2:processing_baseline"), out double stated) ? stated : null;
        offset ??= SentinelProduct.OffsetOfBaseline(baseline) * ValueLevels.UsualScale;
        return new Scaling(scale ?? ValueLevels.UsualScale, offset ?? 0);
    }

    private static QualityBand? QualityAmong(List<StacBand> bands, bool mayBeRemote)
    {
        Source? FileOf(string asset) =>
            bands
                .Find(band =>
                    band.Asset.Equals(asset, StringComparison.OrdinalIgnoreCase) && (mayBeRemote || !band.File.IsRemote)
                )
                ?.File;

        if ((FileOf("scl") ?? FileOf("SCL_20m")) is { } sceneClasses)
        {
            return new QualityBand(sceneClasses, SentinelProduct.IsCloud, Fill: 0, SentinelProduct.IsSnow);
        }

        if (FileOf("Fmask") is { } fmask && fmask.Name.Contains("HLS", StringComparison.Ordinal))
        {
            return new QualityBand(fmask, IsCloudInHls, Fill: 255, IsSnowInHls);
        }

        return FileOf("qa_pixel") is { } flags
            ? new QualityBand(flags, LandsatProduct.IsCloudInCollection2, Fill: 1, LandsatProduct.IsSnowInCollection2)
            : null;
    }

    /// <summary>Catalogues have said of many scenes that the offset is still in them, when it was not.</summary>
    private Product CheckOffset(Product product, Job job)
    {
        var red = Array.Find(product.Bands, band => band.Designation == "B4") ?? product.Bands[0];
        if (red.Value.Offset == 0 || (!red.File.IsRemote && !red.File.Exists))
        {
            return product with
            {
                TellsOffset = red.Value.Offset != 0 || item.Property("s2:processing_baseline").Length > 0,
            };
        }

        var stored = (product with { Bands = [red] })
            .ToImage(job.Silent())
            .WithBands(band => band with { Scaling = null });
        if (!stored.Sample.LevelsOf(stored.Bands, job).AreTooLowForSentinelOffset)
        {
            return product;
        }

        job.Guess(
            $"'{source.Name}' lists an offset of {red.Value.Offset}, but the values are too low to hold it, so it was not "
                + $"applied; to apply it all the same, set 'offset' to {red.Value.Offset}."
        );
        return product with
        {
            Bands = [.. product.Bands.Select(band => band with { Value = band.Value with { Offset = 0 } })],
        };
    }
}
