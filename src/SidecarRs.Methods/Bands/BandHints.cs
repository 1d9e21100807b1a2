namespace SidecarRs.Methods.Bands;

/// <summary>What the analyst says of the bands, where the image does not.</summary>
/// <param name="Roles">For some roles, this gives the band's number among those of its date, counted from 1.</param>
/// <param name="Wavelengths">There is one for each band of a date, or there are none.</param>
/// <param name="Scale">With <paramref name="Offset"/>: reflectance = value · scale + offset.</param>
/// <param name="ParameterOfRole">This gives the name of the parameter in which the analyst numbers a role's band.</param>
public sealed record BandHints(
    IReadOnlyDictionary<BandRole, int> Roles,
    Sensor? Sensor,
    double[] Wavelengths,
    double? Scale,
    double? Offset,
    Func<BandRole, string> ParameterOfRole
)
{
    /// <summary>This is the ratio of near infrared to red on bare soil, if the analyst gave it.</summary>
    public double? SoilSlope { get; init; }

    /// <summary>Gives the wavelengths of one date's bands, in nanometres. It gives null if the analyst gave neither wavelengths nor a sensor.</summary>
    public double?[]? WavelengthsOf(IReadOnlyList<string> names, Job job)
    {
        if (Wavelengths.Length == 0)
        {
            return Sensor is null
                ? null
                : [.. SensorMatcher.Match(Sensor, names, job).Select(band => band?.Wavelength)];
        }

        if (Wavelengths.Length != names.Count)
        {
            throw new InputException(
                InputRole.Wavelengths,
                $"there are {Wavelengths.Length} for {Phrase.Count(names.Count, "band")}; "
                    + "give one for each band of a date."
            );
        }

        return Array.ConvertAll(Wavelengths, wavelength => (double?)Band.Nanometres(wavelength));
    }
}
