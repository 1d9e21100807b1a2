using System.Text.RegularExpressions;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Features;

namespace SidecarRs.Methods.Spectra;

/// <summary>The bands of one date, found by role, wavelength, name or number.</summary>
public sealed partial class Spectrum
{
    // A band is near a wavelength within 20 nm or, if that is more, a fiftieth of the wavelength.
    private const double NearNanometres = 20;
    private const double NearDivisor = 50;

    // The spectrometers of a hyperspectral sensor overlap, so two of its bands may well have one wavelength.
    private const int MostBandsToCompare = 100;

    // Bands without data are among these, since they count when a band is given by its number.
    private readonly BandFeature[] allBands;
    private readonly BandHints hints;
    private readonly Job job;

    /// <param name="series">Every band of every date.</param>
    /// <param name="usable">These are the bands of <paramref name="series"/> that hold data.</param>
    public Spectrum(FeatureSet series, FeatureSet usable, int step, BandHints hints, Job job)
    {
        this.hints = hints;
        this.job = job;
        allBands = [.. series.Features.Cast<BandFeature>().Where(feature => feature.Band.Step == step)];
        var withData = usable.NeededBands.ToHashSet();
        (BandFeature Feature, double? Wavelength)[] bands = [.. allBands.Zip(WavelengthsOf(allBands))];
        Bands = Array.FindAll(bands, band => withData.Contains(band.Feature.Band));
    }

    /// <summary>The bands that hold data, with their wavelengths in nanometres.</summary>
    public IReadOnlyList<(BandFeature Feature, double? Wavelength)> Bands { get; }

    /// <summary>The bands that measure sunlight at a known wavelength, the shortest first.</summary>
    public (BandFeature Feature, double Wavelength)[] Reflective =>
        [
            .. Bands
                .Where(band => band.Wavelength < Sensor.ThermalFrom)
                .OrderBy(band => band.Wavelength)
                .Select(band => (band.Feature, band.Wavelength!.Value)),
        ];

    private IEnumerable<BandFeature> Features => Bands.Select(band => band.Feature);

    /// <summary>
    /// The band that a name in a formula stands for; null for a name that is no band's. A role, number or wavelength
    /// that the image lacks is refused.
    /// </summary>
    /// <param name="neededBy">What needs the band, for messages.</param>
    /// <param name="parameter">This parameter is blamed for a refusal.</param>
    public BandFeature? Find(string name, string neededBy, string parameter)
    {
        string lowerCase = name.ToLowerInvariant();
        if (BandRole.All.FirstOrDefault(role => role.Name == lowerCase) is { } role)
        {
            return WithRole(role) ?? throw NoBandWithRole(role, neededBy, parameter);
        }

        if (Named(name) is { } named)
        {
            return named;
        }

        var reference = NumberOrWavelength().Match(lowerCase);
        if (!reference.Success)
        {
            // "B8A" and "SR_B4" still find their bands where a product calls these "B8A narrow NIR" and "B4 red".
            string? designation = Sensor.Designation(name);
            return designation is null ? null : Features.FirstOrDefault(band => DesignationOf(band) == designation);
        }

        string prefix = reference.Groups["prefix"].Value;
        int number = int.Parse(reference.Groups["number"].Value);

        // Where bands are called B1, B2 and so on, "b9" must not quietly mean the ninth, which may be B8A.
        if (prefix == "b" && allBands.Any(band => DesignationOf(band) is not null))
        {
            return Features.FirstOrDefault(band => DesignationOf(band) == Sensor.Designation(name));
        }

        if (prefix is "b" or "band")
        {
            return Numbered(number, parameter);
        }

        return Near(number) ?? throw NoBandNear(number, neededBy, parameter);
    }

    /// <summary>Finds a band as <see cref="KnownWithRole"/> does, or else by a colour tag, with a warning.</summary>
    public BandFeature? WithRole(BandRole role) => KnownWithRole(role) ?? TaggedAs(role);

    /// <summary>Finds a band by the analyst's number, or else by wavelength, or else by name. It gives null if there is none.</summary>
    public BandFeature? KnownWithRole(BandRole role)
    {
        if (hints.Roles.TryGetValue(role, out int number))
        {
            return Numbered(number, hints.ParameterOfRole(role));
        }

        var nearest = Nearest(role.Centre, role.Shortest, role.Longest);
        var found = nearest ?? BroadInfrared(role) ?? NamedAs(role) ?? WithInitialOf(role);
        WarnIfRepeated(found, role);
        return found;
    }

    /// <param name="wavelength">This is in nanometres.</param>
    public BandFeature? Near(double wavelength)
    {
        double tolerance = Math.Max(NearNanometres, wavelength / NearDivisor);
        return Nearest(wavelength, wavelength - tolerance, wavelength + tolerance);
    }

    /// <summary>The refusal of a name that stands for nothing.</summary>
    public InputException UnknownName(string name, string parameter)
    {
        string roles = Phrase.List(BandRole.All.Select(role => role.Name));
        return new InputException(
            parameter,
            $"'{name}' is no band or index; use a role ({roles}), a number (band3), a wavelength in nm (r740), "
                + $"an index such as NDVI, or a band's name in quotes: {ListBands()}."
        );
    }

    private static string? DesignationOf(BandFeature band) => Sensor.Designation(band.Band.Variable);

    private double?[] WavelengthsOf(BandFeature[] bands)
    {
        string[] names = Array.ConvertAll(bands, band => band.Band.Variable);
        return hints.WavelengthsOf(names, job) ?? Array.ConvertAll(bands, band => band.Wavelength);
    }

    /// <summary>MSS's near infrared reaches from 800 to 1,100 nm, so its middle lies beyond that of narrower bands.</summary>
    private BandFeature? BroadInfrared(BandRole role)
    {
        double middle = Sensor.Mss.Bands[^1].Wavelength;
        return role == BandRole.Nir ? Nearest(middle, middle, middle) : null;
    }

    /// <summary>Searches the bands without a wavelength. An exact name beats a partial one.</summary>
    private BandFeature? NamedAs(BandRole role)
    {
        BandFeature[] unplaced = [.. Bands.Where(band => band.Wavelength is null).Select(band => band.Feature)];
        return Array.Find(unplaced, band => role.IsWholeOf(band.Variable))
            ?? Array.Find(unplaced, band => role.IsNamedIn(band.Variable));
    }

    /// <summary>A single letter may mean anything, so at least two bands must be called so.</summary>
    private BandFeature? WithInitialOf(BandRole role)
    {
        BandFeature[] lettered = [.. Features.Where(band => BandRole.All.Any(one => one.IsInitialOf(band.Variable)))];
        bool besideNamed = Features.Any(band => BandRole.All.Any(one => one.IsWholeOf(band.Variable)));
        return lettered.Length > 1 || besideNamed
            ? Array.Find(lettered, band => role.IsInitialOf(band.Variable))
            : null;
    }

    private void WarnIfRepeated(BandFeature? found, BandRole role)
    {
        if (found is null || allBands.Length > MostBandsToCompare)
        {
            return;
        }

        double? own = Bands.First(band => ReferenceEquals(band.Feature, found)).Wavelength;
        bool IsAlike(BandFeature band, double? wavelength) =>
            own is not null
                ? wavelength == own
                : wavelength is null && role.IsNamedIn(band.Variable) && !role.IsWholeOf(found.Variable);

        string[] alike =
        [
            .. Bands.Where(band => IsAlike(band.Feature, band.Wavelength)).Select(band => band.Feature.Name),
        ];
        if (alike.Length > 1)
        {
            job.Guess(
                $"The bands {Phrase.Quoted(alike)} all seem to be '{role.Name}', and only '{found.Name}' was used as that. "
                    + $"For another, give its number in '{hints.ParameterOfRole(role)}'."
            );
        }
    }

    private BandFeature? TaggedAs(BandRole role)
    {
        // A band that is known to be something else keeps its part, whatever colour it is shown in.
        bool IsUnknown(BandFeature band, double? wavelength) =>
            wavelength is null
            && DesignationOf(band) is null
            && !BandRole.All.Any(other => other.IsNamedIn(band.Variable))
            && !hints.Roles.Values.Contains(Array.IndexOf(allBands, band) + 1);

        var tagged = Bands.Where(band => band.Feature.Band.TaggedColour is not null).ToArray();
        if (!tagged.All(band => IsUnknown(band.Feature, band.Wavelength)))
        {
            return null;
        }

        var found = tagged.Select(band => band.Feature).FirstOrDefault(band => band.Band.TaggedColour == role);
        if (found is not null)
        {
            var colours = tagged.Select(band =>
                $"{band.Feature.Band.Number} as {band.Feature.Band.TaggedColour!.Name}"
            );
            job.Guess(
                $"Bands were taken by their colour tags: {Phrase.List(colours)}. False-colour and some Planet files "
                    + $"have these tags on other bands; if so, give '{hints.ParameterOfRole(BandRole.Red)}' and "
                    + $"the other bands' numbers, or '{job.NameOf(InputRole.Sensor)}'."
            );
        }

        return found;
    }

    /// <summary>Letter case only decides between names that are otherwise the same.</summary>
    private BandFeature? Named(string name) =>
        Features.FirstOrDefault(band => band.Variable == name)
        ?? Features.FirstOrDefault(band => band.Variable.Equals(name, StringComparison.OrdinalIgnoreCase));

    private BandFeature? Nearest(double centre, double shortest, double longest) =>
        Bands
            .Where(band => band.Wavelength >= shortest && band.Wavelength <= longest)
            .OrderBy(band => Math.Abs(band.Wavelength!.Value - centre))
            .Select(band => band.Feature)
            .FirstOrDefault();

    private BandFeature Numbered(int number, string parameter)
    {
        var band = allBands.ElementAtOrDefault(number - 1);
        if (band is null || !Features.Contains(band))
        {
            throw new InputException(
                parameter,
                $"there is no band {number} with data; choose one from 1 to {allBands.Length} that has some."
            );
        }

        return band;
    }

    private InputException NoBandWithRole(BandRole role, string neededBy, string parameter)
    {
        return new InputException(
            parameter,
            $"{neededBy} needs a {role.Name} band, and there is none among {ListBands()}; "
                + $"give its number in '{hints.ParameterOfRole(role)}', or give '{job.NameOf(InputRole.Sensor)}' or '{job.NameOf(InputRole.Wavelengths)}'."
        );
    }

    private InputException NoBandNear(int wavelength, string neededBy, string parameter) =>
        new(
            parameter,
            $"{neededBy} needs a band near {wavelength} nm, and there is none among {ListBands()}; "
                + "use an image that has one."
        );

    private string ListBands() =>
        Phrase.List(Bands.Select(band => BandWording.Describe(band.Feature.Variable, band.Wavelength)));

    // band3 or b3 for a number; r740 or ρ740 for a wavelength in nanometres.
    [GeneratedRegex(@"^(?<prefix>band|b|r|ρ)[ _]?(?<number>[0-9]{1,5})$")]
    private static partial Regex NumberOrWavelength();
}
