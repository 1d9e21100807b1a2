namespace SidecarRs.Methods.Bands;

/// <summary>Finds which of a sensor's bands an image has, and which sensor the names of its bands belong to.</summary>
public static class SensorMatcher
{
    /// <summary>The sensor's band for each name, by that name or else by order; null where it has none.</summary>
    public static SensorBand?[] Match(Sensor sensor, IReadOnlyList<string> names, Job job)
    {
        SensorBand?[] byName = ByName(sensor, names);
        var usual = sensor.UsualOrder(names.Count);
        bool namesSayNothing = byName.All(band => band is null) && !names.Any(name => HasNumberOf(sensor, name));
        if (namesSayNothing)
        {
            return ByRole(sensor, usual, names) ?? AssumeUsualOrder(sensor, usual, names.Count, job);
        }

        if (!MayBeRenamed(sensor, names))
        {
            return byName;
        }

        // Earth Engine calls the bands of an upload b1, b2 and so on, whereas the agencies write a capital.
        string range = $"'{names[0]}' to '{names[^1]}'";
        if (usual is not null && names[0][0] == 'b')
        {
            job.Guess(
                $"The names {range} seem to count positions, so the bands were taken in the usual order of "
                    + $"{sensor.Title}: {ListOf(usual)}. If they are others, give '{job.NameOf(InputRole.Wavelengths)}'."
            );
            return usual;
        }

        job.Guess(
            $"The names {range} were taken for those bands of {sensor.Title}, but may count positions or be another sensor's; "
                + $"if so, give '{job.NameOf(InputRole.Wavelengths)}'."
        );
        return byName;
    }

    /// <summary>Finds the sensor's band for each name. It gives null for a name that is none of the sensor's.</summary>
    public static SensorBand?[] ByName(Sensor sensor, IReadOnlyList<string> names) =>
        [.. names.Select(name => sensor.BandCalled(name) ?? sensor.BandCalled(Sensor.Designation(name)))];

    /// <summary>
    /// Whether the names may be other than the sensor's own: positions, or those of TM, which people give to OLI's bands
    /// so as to merge the two.
    /// </summary>
    public static bool MayBeRenamed(Sensor sensor, IReadOnlyList<string> names)
    {
        bool areUsual = ByName(sensor, names).SequenceEqual(sensor.UsualOrder(names.Count) ?? []);
        bool areOfTm = sensor == Sensor.Oli && names.SequenceEqual(Sensor.Tm.Layouts[0].Split(' '));
        return areOfTm || (CountTheirPositions(names) && !areUsual);
    }

    /// <summary>The only sensor that calls its bands so; null where several do, or none.</summary>
    public static Sensor? ByBandNames(IReadOnlyList<string> names)
    {
        bool Has(string designation) => names.Any(name => Sensor.Designation(name) == designation);
        bool HasPart(string part) => names.Any(name => name.Contains(part, StringComparison.OrdinalIgnoreCase));

        if (HasPart("sur_refl_b0") || HasPart("Nadir_Reflectance_Band"))
        {
            return Sensor.Modis;
        }

        if (Has("B3N"))
        {
            return Sensor.Aster;
        }

        if (HasPart("coastal_blue") && HasPart("green_i"))
        {
            return Sensor.PlanetScope;
        }

        // At Level 2, band 6 is reflectance for OLI and temperature for TM and ETM+, whose other bands are alike.
        if (HasPart("SR_B6") || HasPart("ST_B10"))
        {
            return Sensor.Oli;
        }

        if (HasPart("ST_B6") || (HasPart("SR_B1") && HasPart("SR_B5") && HasPart("SR_B7")))
        {
            return Sensor.Tm;
        }

        // Landsat's band 8 is panchromatic, and never stands beside the red band without bands 5 and 6.
        bool hasSentinelsInfrared = Has("B4") && Has("B8") && !Has("B5") && !Has("B6");
        return Has("B8A") || hasSentinelsInfrared ? Sensor.Msi : null;
    }

    /// <summary>Matches names such as "red" that the usual order would contradict. It gives null if there are none.</summary>
    private static SensorBand?[]? ByRole(Sensor sensor, SensorBand[]? usual, IReadOnlyList<string> names)
    {
        BandRole?[] roles = [.. names.Select(name => BandRole.All.FirstOrDefault(role => role.IsWholeOf(name)))];
        bool FitsUsualOrder(int band) =>
            roles[band] is not { } role || (usual is not null && role.Covers(usual[band].Wavelength));
        if (Enumerable.Range(0, names.Count).All(FitsUsualOrder))
        {
            return null;
        }

        return Array.ConvertAll(roles, role =>
            role is null
                ? null
                : Array.Find(sensor.Bands, band => role.IsWholeOf(band.Title) || role.IsWholeOf(band.Name))
        );
    }

    private static bool HasNumberOf(Sensor sensor, string name) =>
        sensor != Sensor.PlanetScope && Sensor.Designation(name) is not null;

    private static bool CountTheirPositions(IReadOnlyList<string> names) =>
        names.Count > 1
        && names.Index().All(name => name.Item.Equals($"b{name.Index + 1}", StringComparison.OrdinalIgnoreCase));

    private static string ListOf(SensorBand[] bands) => Phrase.List(bands.Select(band => band.Name));

    private static SensorBand[] AssumeUsualOrder(Sensor sensor, SensorBand[]? usual, int count, Job job)
    {
        if (usual is null)
        {
            throw new InputException(
                InputRole.Sensor,
                $"the image has {Phrase.Count(count, "band")} without names such as B4, and the usual orders of "
                    + $"{sensor.Title} are {Phrase.Quoted(sensor.Layouts)}; give '{job.NameOf(InputRole.Wavelengths)}' in its place."
            );
        }

        string assumed = $"The bands have no names such as B4, and were taken in the usual order: {ListOf(usual)}.";
        if (usual.Any(band => band.Name == "B8A"))
        {
            job.Guess(
                $"{assumed} A stack of files sorted by name has B8A last; if so, give '{job.NameOf(InputRole.Wavelengths)}'."
            );
        }
        else
        {
            job.Assume(assumed);
        }

        return usual;
    }
}
