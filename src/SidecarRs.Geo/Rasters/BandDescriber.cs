using System.Text.RegularExpressions;
using SidecarRs.Geo.Gdal;
using SidecarRs.Methods.Features;

namespace SidecarRs.Geo.Rasters;

/// <summary>Reads what a file says about its bands: names, wavelengths and the bad band list.</summary>
internal sealed partial class BandDescriber(RasterFile file)
{
    // No optical band lies below 100 nm or above 100 µm, so the number itself gives the unit.
    private const double MostMicrometres = 100;

    private readonly string[] enviFlags = EnviList(file, "bbl");
    private readonly string[] enviWavelengths = EnviList(file, "wavelength");

    public Band Describe(int image, BandHeader band) => new(image, band.Number, MereNumber().IsMatch(band.Description) ? "" : band.Description, Wavelength(band));

    public bool IsFlaggedBad(BandHeader band) => Number(band.Metadata.GetValueOrDefault("bbl") ?? enviFlags.ElementAtOrDefault(band.Number - 1)) == 0;

    private static string[] EnviList(RasterFile file, string key) => file.Metadata(key, "ENVI").Trim('{', '}', ' ').Split(',');

    private static double? Number(string? text) => double.TryParse(text, System.Globalization.NumberStyles.Float, null, out double value) ? value : null;

    private double? Wavelength(BandHeader band)
    {
        // ENVI files of dates or derived bands fill the wavelength list with other numbers, and say so in its unit.
        string unit = band.Metadata.GetValueOrDefault("wavelength_units") ?? file.Metadata("wavelength_units", "ENVI");
        double? value = (NotALength().IsMatch(unit) ? null : Number(band.Metadata.GetValueOrDefault("wavelength") ?? enviWavelengths.ElementAtOrDefault(band.Number - 1)))
            ?? Number(band.Metadata.GetValueOrDefault("central_wavelength_um"))
            ?? Number(WavelengthInText().Match(band.Description).Groups[1].Value);
        return value is not > 0 ? null : value < MostMicrometres ? Math.Round(value.Value * 1000, 6) : value;
    }

    // Such a name says no more than the band's position, and must not pass for a match.
    [GeneratedRegex(@"^(band|layer)?[ _]?\d+$", RegexOptions.IgnoreCase)]
    private static partial Regex MereNumber();

    [GeneratedRegex(@"(\d+(?:\.\d+)?)\s*(?:nm|nanomet|[µμu]m\b|micromet|micron)", RegexOptions.IgnoreCase)]
    private static partial Regex WavelengthInText();

    [GeneratedRegex("index|wavenumber|hz|year|day", RegexOptions.IgnoreCase)]
    private static partial Regex NotALength();
}
