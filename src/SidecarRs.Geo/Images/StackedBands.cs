using SidecarRs.Geo.Inputs;
using SidecarRs.Geo.Scenes;
using SidecarRs.Geo.Series;
using SidecarRs.Geo.ValueRasters;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Features;

namespace SidecarRs.Geo.Images;

/// <summary>What the bands of a stack say of themselves: all files' bands are those of one scene.</summary>
public static class StackedBands
{
    /// <summary>Names, wavelengths and the date, from the files themselves where the hints do not say.</summary>
    public static OutputBand[] Describe(ImageSeries images, BandHints hints, DateTime? date, Job job)
    {
        BandFeature[] bands = [.. images.AllBands.Features.Cast<BandFeature>()];
        InputBand[] facts = Array.ConvertAll(bands, band => images.FactsOf(band.Band));
        string[] names = [.. bands.Zip(facts, NameOf)];
        string[] telling =
        [
            .. facts.Zip(names, (band, name) => KnownSensors.NameOf(band) is { Length: > 0 } own ? own : name),
        ];

        var sensor = hints.Sensor ?? SensorOfAll(images, telling);
        SensorBand?[] known = new SensorBand?[bands.Length];
        if (sensor is not null)
        {
            known = hints.Sensor is null
                ? SensorMatcher.ByName(sensor, telling)
                : SensorMatcher.Match(sensor, telling, job);
        }

        double?[]? given = (hints with { Sensor = null }).WavelengthsOf(names, job);
        var described = new OutputBand[bands.Length];
        foreach (var (index, band) in bands.Index())
        {
            var fromFile = images.Describe(band);
            described[index] = fromFile with
            {
                Name = known[index]?.FullName ?? names[index],
                Wavelength = given?[index] ?? known[index]?.Wavelength ?? fromFile.Wavelength,
                Date = date ?? fromFile.Date,
                ImpliedScaling = facts[index].WithheldScaling,
            };
        }

        TellWhatIsKnown(described, sensor, isScaled: facts.Any(band => band.Scaling is not null), job);
        return described;
    }

    /// <summary>A file's only band takes the file's name, if it has none of its own.</summary>
    private static string NameOf(BandFeature band, InputBand facts)
    {
        bool isAlone = facts.Raster.Bands.Count == 1;
        return isAlone && facts.Name.Length == 0 ? Path.GetFileNameWithoutExtension(facts.File.Name) : band.Band.Label;
    }

    /// <summary>Finds the sensor if each file is one band, and the names of all point to the same sensor. Otherwise it gives null.</summary>
    private static Sensor? SensorOfAll(ImageSeries images, string[] bandNames)
    {
        Sensor?[] sensors = [.. images.Images.Select(image => KnownSensors.OfFile(image.Source.Name)).Distinct()];
        return bandNames.Length == images.Images.Count && sensors.Length == 1 ? sensors[0] : null;
    }

    private static void TellWhatIsKnown(OutputBand[] bands, Sensor? sensor, bool isScaled, Job job)
    {
        var dates = bands.Select(band => band.Date).OfType<DateTime>().Select(Dates.Format).Distinct();
        job.Log($"Sensor: {sensor?.Title ?? "not known"}. Date: {Phrase.List(dates)}.");

        string[] withoutWavelength = [.. bands.Where(band => band.Wavelength is null).Select(band => band.Name)];
        if (withoutWavelength.Length > 0)
        {
            job.Warn(
                $"No wavelength is known for {Phrase.Quoted(withoutWavelength)}; "
                    + "give 'sensor' or 'wavelengths' if indices are to find them."
            );
        }

        if (bands.Select(band => band.ImpliedScaling).FirstOrDefault(scaling => scaling is not null) is { } implied)
        {
            job.Warn(
                $"The stored numbers were left as they are. The other tools will take them {implied}, but other programs "
                    + "will not; for those, give the product's metadata file instead, or 'scale' and 'offset'."
            );
        }
        else if (sensor is not null && !isScaled)
        {
            job.Warn(
                "Band files do not say how their numbers become reflectance, so they were left as they are; "
                    + "give the product's metadata file instead, or 'scale' and 'offset'."
            );
        }
    }
}
