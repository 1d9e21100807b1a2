namespace SidecarRs.Methods.Bands;

/// <summary>A band of a series of images, with what is needed to find it again in another.</summary>
/// <param name="Image">This is counted from 0.</param>
/// <param name="Number">This is counted from 1. It is 0 for a table's column, which is found by name.</param>
/// <param name="Name">This is empty when the image gives none.</param>
/// <param name="Wavelength">This is in nanometres.</param>
public sealed record Band(int Image, int Number, string Name, double? Wavelength)
{
    /// <summary>The step of a layer that stands beside the dates, as heights do.</summary>
    public const int NoStep = -1;

    // No optical band lies below 100 nm or above 100 µm, so a wavelength's size tells its unit.
    private const double ShortestNanometres = 100;

    /// <summary>The band's date, as an index into the times of its feature set.</summary>
    public int Step { get; init; } = Image;

    public bool IsUndated => Step == NoStep;

    /// <summary>The name without its date.</summary>
    public string Variable { get; init; } = Name;

    /// <summary>The wavelength comes from a sensor's table, so a measured one may differ by a few per cent.</summary>
    public bool IsNominal { get; init; }

    /// <summary>The colour in which its file says to show it. Programs often set that unasked.</summary>
    public BandRole? TaggedColour { get; init; }

    public string Label => Name.Length > 0 ? Name : $"band {Number}";

    /// <summary>Gives a wavelength in nanometres, from one in nanometres or micrometres.</summary>
    public static double Nanometres(double wavelength) =>
        wavelength < ShortestNanometres ? Math.Round(wavelength * 1000, 6) : wavelength;
}

/// <summary>One date of a series. Its index among the series' dates is called a step.</summary>
/// <param name="Date">This is null where only the order is known.</param>
public sealed record TimeStep(string Label, DateTime? Date);
