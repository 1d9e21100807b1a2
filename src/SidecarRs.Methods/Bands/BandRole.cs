using System.Text.RegularExpressions;

namespace SidecarRs.Methods.Bands;

/// <summary>A part of the spectrum that formulas ask for by name, whichever band of a sensor covers it.</summary>
public sealed class BandRole
{
    private readonly string namePattern;

    private BandRole(string name, double shortest, double centre, double longest, string namePattern)
    {
        Name = name;
        Shortest = shortest;
        Centre = centre;
        Longest = longest;
        this.namePattern = namePattern;
    }

    public static BandRole Blue { get; } = new("blue", 450, 480, 520, "(?<!(coastal|ultra|deep)[ _-]?)blue");

    public static BandRole Green { get; } = new("green", 520, 560, 600, "green");

    public static BandRole Red { get; } = new("red", 620, 660, 695, "red(?![ _-]?edge)");

    public static BandRole RedEdge { get; } = new("rededge", 695, 705, 745, "red[ _-]?edge[ _]?1?");

    public static BandRole Nir { get; } = new("nir", 760, 842, 900, "(broad)?nir(08|1)?|near[ _-]?infra[ _-]?red");

    public static BandRole Swir1 { get; } = new("swir1", 1550, 1610, 1750, "swir[ _-]?16?");

    public static BandRole Swir2 { get; } = new("swir2", 2080, 2200, 2350, "swir[ _-]?22?");

    public static IReadOnlyList<BandRole> All { get; } = [Blue, Green, Red, RedEdge, Nir, Swir1, Swir2];

    /// <summary>As it is written in a formula.</summary>
    public string Name { get; }

    /// <summary>The shortest wavelength, in nanometres. Of the bands from here to <see cref="Longest"/>, the nearest to the centre serves.</summary>
    internal double Shortest { get; }

    internal double Centre { get; }

    internal double Longest { get; }

    /// <summary>Cameras and some products call their bands B, G, R, RE and N.</summary>
    internal bool IsInitialOf(string bandName)
    {
        string initial = this == RedEdge ? "re" : Name[..1];
        return Longest < Swir1.Shortest && bandName.Equals(initial, StringComparison.OrdinalIgnoreCase);
    }

    /// <summary>Tells whether a name is that of a sensor's band, or of a part of the spectrum.</summary>
    public static bool IsSpectral(string bandName) =>
        Sensor.Designation(bandName) is not null || All.Any(role => role.IsNamedIn(bandName));

    internal bool Covers(double wavelength) => wavelength >= Shortest && wavelength <= Longest;

    /// <summary>Whether a band's name is this role and nothing else, as "green" is and "green_i" is not.</summary>
    internal bool IsWholeOf(string bandName) => Regex.IsMatch(bandName, $"^({namePattern})$", RegexOptions.IgnoreCase);

    /// <summary>Whether a band's name has this role as a word of its own. "Infra red" does not have red.</summary>
    internal bool IsNamedIn(string bandName) =>
        Regex.IsMatch(bandName, $"(?<![a-z]|infra[ _-])({namePattern})(?![a-z0-9])", RegexOptions.IgnoreCase);
}
