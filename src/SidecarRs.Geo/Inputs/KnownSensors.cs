using System.Text.RegularExpressions;
using SidecarRs.Geo.Products;
using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Scenes;
using SidecarRs.Geo.Series;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Hyperspectral;

namespace SidecarRs.Geo.Inputs;

/// <summary>Tells the sensor from the names that agencies give their files and bands, and with it the wavelengths.</summary>
internal static partial class KnownSensors
{
    /// <summary>Finds the sensor by a file's name. It gives null for a name that is no agency's.</summary>
    public static Sensor? OfFile(string name)
    {
        if (LandsatName().Match(name) is { Success: true } landsat)
        {
            return Sensor.OfLandsat(
                landsat.Groups["instrument"].Value == "M",
                int.Parse(landsat.Groups["number"].Value)
            );
        }

        (Regex Name, Sensor Sensor)[] others =
        [
            (SentinelName(), Sensor.Msi),
            (HarmonisedLandsatName(), Sensor.Oli),
            (PlanetName(), Sensor.PlanetScope),
            (ModisName(), Sensor.Modis),
        ];
        return Array.Find(others, other => other.Name.IsMatch(name)).Sensor;
    }

    /// <summary>What tells which of its sensor's bands a band is: its file's name if it is alone there, or else its own.</summary>
    public static string NameOf(InputBand band)
    {
        string? ofFile =
            band.Raster.Bands.Count == 1 && BandFileName.Of(band.File) is { IsQuality: false } name ? name.Band : null;
        bool ownNameTells = Sensor.Designation(band.Name) is not null;
        return ownNameTells || ofFile is null ? SceneNames.BandIn(band.Name) ?? band.Name : ofFile;
    }

    /// <summary>Gives a wavelength to each band that has none, if the sensor can be told.</summary>
    public static InputImage Apply(InputImage image, Job job)
    {
        if (image.Bands.Count == Hyperion.BandCount && image.Source.Name.StartsWith("EO1H", StringComparison.Ordinal))
        {
            return AsHyperion(image, job);
        }

        string[] names = [.. image.Bands.Select(NameOf)];
        var sensor = OfFile(image.Source.Name) ?? OfFile(image.Bands[0].Name) ?? SensorMatcher.ByBandNames(names);
        if (sensor is null)
        {
            return image;
        }

        SensorBand?[] known = SensorMatcher.ByName(sensor, names);
        if (sensor == Sensor.PlanetScope && names.All(name => name.Length == 0))
        {
            known = sensor.UsualOrder(names.Length) ?? known;
        }

        // One stack may hold scenes of several satellites.
        foreach (var (index, band) in image.Bands.Index().Where(band => SceneNames.BandIn(band.Item.Name) is not null))
        {
            known[index] = SensorMatcher.ByName(OfFile(band.Name) ?? sensor, [names[index]])[0];
        }

        // An index or a classification may be named after its scene.
        if (known.All(band => band is null) || SensorMatcher.MayBeRenamed(sensor, names))
        {
            return image;
        }

        InputBand WithWavelength(InputBand band, SensorBand? ofSensor) =>
            band with
            {
                Wavelength = band.Wavelength ?? Facts.Of(ofSensor?.Wavelength, Basis.Implied),
            };

        InputBand[] bands = [.. image.Bands.Zip(known, WithWavelength)];
        if (bands.Any(band => band.Wavelength?.Basis == Basis.Implied))
        {
            job.Assume($"By its names, '{image.Source.Name}' is of {sensor.Title}, which gives its wavelengths.");
        }

        return image with
        {
            Sensor = sensor,
            Bands = bands,
        };
    }

    private static InputImage AsHyperion(InputImage image, Job job)
    {
        job.Assume($"By its name, '{image.Source.Name}' is of Hyperion, which gives its wavelengths.");
        var dated = image with { Date = image.Date ?? HyperionProduct.DateIn(image.Source.Name) };
        return dated.WithBands(band =>
            band with
            {
                Wavelength = band.Wavelength ?? new(Hyperion.Wavelength(band.Number), Basis.Implied),
            }
        );
    }

    // It matches LC08_ or, before the collections, LT52240632.
    [GeneratedRegex("^([12]_)*L(?<instrument>[TECOM])0?(?<number>[1-57-9])[_0-9]")]
    private static partial Regex LandsatName();

    // It matches T33UVP_20200101T, S2B_MSIL2A, Earth Engine's 20200101T101559_20200101T102207_T33UVP, or HLS's S30.
    [GeneratedRegex(@"^(T[0-9]{2}[A-Z]{3}_[0-9]{8}T|S2[A-D]_|[0-9]{8}T[0-9]{6}_[0-9]{8}T[0-9]{6}_T|HLS\.S30\.)")]
    private static partial Regex SentinelName();

    [GeneratedRegex(@"^HLS\.L30\.")]
    private static partial Regex HarmonisedLandsatName();

    [GeneratedRegex("_(3B_AnalyticMS|BGRN_(SR|Analytic))")]
    private static partial Regex PlanetName();

    [GeneratedRegex("^(M[OY]D09|MCD43)")]
    private static partial Regex ModisName();
}
