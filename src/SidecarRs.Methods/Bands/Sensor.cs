using System.Text.RegularExpressions;

namespace SidecarRs.Methods.Bands;

/// <param name="Name">This is the band's designation, such as B4.</param>
/// <param name="Wavelength">The middle of the band's nominal range, in nanometres.</param>
/// <param name="Width">This is the width of that range.</param>
public sealed record SensorBand(string Name, string Title, double Wavelength, double Width)
{
    public string FullName => $"{Name} {Title}".TrimEnd();

    public bool IsReflective => Wavelength < Sensor.ThermalFrom;
}

/// <summary>A multispectral sensor whose bands are known.</summary>
/// <param name="Layouts">The usual orders of bands in one file, for files without band names.</param>
public sealed partial record Sensor(string Name, string Title, SensorBand[] Bands, string[] Layouts)
{
    /// <summary>Bands beyond so many nanometres measure emitted heat rather than reflected sunlight.</summary>
    public const double ThermalFrom = 3000;

    // Landsat 1 to 3 carried the same four bands, but numbered them from 4 to 7.
    public static Sensor Mss { get; } =
        new(
            "landsat-mss",
            "Landsat 4 and 5 MSS",
            [
                new("B1", "green", 550, 100),
                new("B2", "red", 650, 100),
                new("B3", "NIR 1", 750, 100),
                new("B4", "NIR 2", 950, 300),
            ],
            ["B1 B2 B3 B4"]
        );

    public static Sensor EarlyMss { get; } =
        new(
            "landsat-mss-1-3",
            "Landsat 1 to 3 MSS",
            [.. Mss.Bands.Select((band, index) => band with { Name = $"B{index + 4}" })],
            ["B4 B5 B6 B7"]
        );

    public static Sensor Tm { get; } =
        new(
            "landsat-tm",
            "Landsat 4 and 5 TM",
            [
                new("B1", "blue", 485, 70),
                new("B2", "green", 560, 80),
                new("B3", "red", 660, 60),
                new("B4", "NIR", 830, 140),
                new("B5", "SWIR1", 1650, 200),
                new("B6", "thermal", 11450, 2100),
                new("B7", "SWIR2", 2215, 270),
            ],
            ["B1 B2 B3 B4 B5 B7", "B1 B2 B3 B4 B5 B6 B7"]
        );

    public static Sensor Etm { get; } =
        new(
            "landsat-etm",
            "Landsat 7 ETM+",
            [
                new("B1", "blue", 485, 70),
                new("B2", "green", 560, 80),
                new("B3", "red", 660, 60),
                new("B4", "NIR", 835, 130),
                new("B5", "SWIR1", 1650, 200),
                new("B6", "thermal", 11450, 2100),
                new("B7", "SWIR2", 2220, 260),
            ],
            Tm.Layouts
        );

    public static Sensor Oli { get; } =
        new(
            "landsat-oli",
            "Landsat 8 and 9 OLI",
            [
                new("B1", "coastal", 440, 16),
                new("B2", "blue", 480, 60),
                new("B3", "green", 560, 57),
                new("B4", "red", 655, 37),
                new("B5", "NIR", 865, 28),
                new("B6", "SWIR1", 1610, 85),
                new("B7", "SWIR2", 2200, 187),
                new("B9", "cirrus", 1370, 20),
                new("B10", "thermal", 10895, 590),
                new("B11", "thermal", 12005, 1010),
            ],
            ["B2 B3 B4 B5 B6 B7", "B1 B2 B3 B4 B5 B6 B7"]
        );

    public static Sensor Msi { get; } =
        new(
            "sentinel-2",
            "Sentinel-2 MSI",
            [
                new("B1", "coastal", 443, 21),
                new("B2", "blue", 490, 66),
                new("B3", "green", 560, 36),
                new("B4", "red", 665, 31),
                new("B5", "red edge 1", 705, 15),
                new("B6", "red edge 2", 740, 15),
                new("B7", "red edge 3", 783, 20),
                new("B8", "NIR", 842, 106),
                new("B8A", "narrow NIR", 865, 21),
                new("B9", "water vapour", 945, 20),
                new("B10", "cirrus", 1375, 31),
                new("B11", "SWIR1", 1610, 91),
                new("B12", "SWIR2", 2190, 175),
            ],
            [
                "B2 B3 B4 B8",
                "B2 B3 B4 B5 B6 B7 B8 B8A B11 B12",
                "B1 B2 B3 B4 B5 B6 B7 B8 B8A B9 B11 B12",
                "B1 B2 B3 B4 B5 B6 B7 B8 B8A B9 B10 B11 B12",
            ]
        );

    public static Sensor Modis { get; } =
        new(
            "modis",
            "MODIS land bands",
            [
                new("B1", "red", 645, 50),
                new("B2", "NIR", 858.5, 35),
                new("B3", "blue", 469, 20),
                new("B4", "green", 555, 20),
                new("B5", "1.24 µm", 1240, 20),
                new("B6", "SWIR1", 1640, 24),
                new("B7", "SWIR2", 2130, 50),
            ],
            ["B1 B2", "B1 B2 B3 B4 B5 B6 B7"]
        );

    // Planet numbers the bands of each file from 1, so only their names and their order tell which they are.
    public static Sensor PlanetScope { get; } =
        new(
            "planetscope",
            "PlanetScope",
            [
                new("coastal_blue", "", 441.5, 21),
                new("blue", "", 490, 50),
                new("green_i", "", 531, 36),
                new("green", "", 565, 36),
                new("yellow", "", 610, 20),
                new("red", "", 665, 30),
                new("rededge", "", 705, 16),
                new("nir", "", 865, 40),
            ],
            ["blue green red nir", "coastal_blue blue green_i green yellow red rededge nir"]
        );

    public static Sensor Aster { get; } =
        new(
            "aster",
            "ASTER",
            [
                new("B1", "green", 560, 80),
                new("B2", "red", 660, 60),
                new("B3N", "NIR", 820, 80),
                new("B4", "SWIR1", 1650, 100),
                new("B5", "2.17 µm", 2165, 40),
                new("B6", "SWIR2", 2205, 40),
                new("B7", "2.26 µm", 2260, 50),
                new("B8", "2.33 µm", 2330, 70),
                new("B9", "2.40 µm", 2395, 70),
            ],
            ["B1 B2 B3N", "B1 B2 B3N B4 B5 B6 B7 B8 B9"]
        );

    public static IReadOnlyList<Sensor> All { get; } = [Tm, Etm, Oli, Msi, Modis, Mss, EarlyMss, PlanetScope, Aster];

    /// <param name="satellite">This runs from 1 to 9.</param>
    public static Sensor OfLandsat(bool isMss, int satellite) =>
        (isMss, satellite) switch
        {
            (_, <= 3) => EarlyMss,
            (true, _) => Mss,
            (_, <= 5) => Tm,
            (_, 7) => Etm,
            _ => Oli,
        };

    /// <summary>"B4" from "SR_B4", "B04_10m" or "B4 NIR"; null where the name holds no such thing.</summary>
    public static string? Designation(string name)
    {
        var matches = BandNumber().Matches(name);
        if (matches.Count == 0)
        {
            return null;
        }

        string number = matches[^1].Groups["number"].Value;
        return $"B{number.ToUpperInvariant()}";
    }

    public SensorBand? BandCalled(string? name) =>
        Array.Find(Bands, band => band.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    /// <summary>Gives the usual order of so many bands, or null if no usual file has so many.</summary>
    public SensorBand[]? UsualOrder(int bandCount)
    {
        string[]? layout = Layouts.Select(text => text.Split(' ')).FirstOrDefault(names => names.Length == bandCount);
        return layout is null ? null : Array.ConvertAll(layout, name => BandCalled(name)!);
    }

    // B4, B04, sr_band4 or B8A, but not as part of a longer word or number.
    [GeneratedRegex(
        "(?<![a-z0-9])(b|(?<=(sr|toa|reflectance)_)band)0?(?<number>3n|[1-9][0-9]?a?)(?![a-z0-9])",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex BandNumber();
}
