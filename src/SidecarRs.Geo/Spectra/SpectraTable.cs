using System.Text.RegularExpressions;
using SidecarRs.Geo.Tables;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Detection;

namespace SidecarRs.Geo.Spectra;

/// <summary>
/// Reads spectra from a table: with a row per band, a column per spectrum and maybe one of wavelengths; or with a row per
/// spectrum and wavelengths as headings.
/// </summary>
internal static partial class SpectraTable
{
    // So many headings that are all numbers in this range, in nanometres, are wavelengths, and no names of spectra.
    private const int FewestWavelengthHeadings = 3;
    private const double ShortestWavelength = 300;
    private const double LongestWavelength = 15_000;

    /// <summary>A table with places holds samples, unless it has wavelengths too.</summary>
    public static bool HoldsSpectra(Table table) => !TableLayer.HasPlaces(table) || HasWavelengthColumn(table);

    public static bool HasWavelengthColumn(Table table) => table.Columns.Any(WavelengthHeading().IsMatch);

    public static SpectralLibrary Read(Table table)
    {
        if (HasSpectraInRows(table))
        {
            return ReadRows(table);
        }

        int[] numeric = [.. Enumerable.Range(0, table.Columns.Length).Where(table.IsNumeric)];
        int wavelengthColumn = numeric.FirstOrDefault(column => WavelengthHeading().IsMatch(table.Columns[column]), -1);
        bool IsSpectrum(int column) =>
            column != wavelengthColumn && !BandPropertyHeading().IsMatch(table.Columns[column]);

        int[] spectrumColumns = Array.FindAll(numeric, IsSpectrum);
        if (spectrumColumns.Length == 0 || LacksHeader(table))
        {
            throw table.Source.Fault(
                $"'{table.Source.Name}' is not a table of spectra; "
                    + "give it a row per band, a named column per spectrum, and if you like a column 'wavelength'; "
                    + "or a row per spectrum, with its name and with wavelengths as headings."
            );
        }

        // All columns are read at once, so that one decimal mark holds for them.
        bool hasWavelengths = wavelengthColumn >= 0;
        double[][] values = table.Doubles(hasWavelengths ? [.. spectrumColumns, wavelengthColumn] : spectrumColumns);
        Target[] spectra = [.. spectrumColumns.Select((column, i) => new Target(table.Columns[column], values[i]))];
        double[]? nanometres = hasWavelengths ? Array.ConvertAll(values[^1], Band.Nanometres) : null;
        return new SpectralLibrary(table.Source, spectra, nanometres, IsTable: true);
    }

    private static bool LacksHeader(Table table) => table.Columns.All(heading => double.TryParse(heading, out _));

    private static bool HasSpectraInRows(Table table)
    {
        // Beside a column of wavelengths or band numbers, headings that are numbers name the spectra.
        bool hasRowPerBand = table.Columns.Any(heading =>
            WavelengthIn(heading) is null
            && (WavelengthHeading().IsMatch(heading) || heading.StartsWith("band", StringComparison.OrdinalIgnoreCase))
        );
        return !hasRowPerBand
            && !LacksHeader(table)
            && table.Columns.Count(heading => WavelengthIn(heading) is not null) >= FewestWavelengthHeadings;
    }

    /// <summary>Reads a wavelength in nanometres. It gives null for a heading that is none.</summary>
    private static double? WavelengthIn(string heading)
    {
        string number = WavelengthAsHeading().Match(heading).Groups["number"].Value.Replace(',', '.');
        if (!double.TryParse(number, out double value))
        {
            return null;
        }

        // Small whole numbers rather count the spectra.
        double nanometres = double.IsInteger(value) && !number.Contains('.') ? value : Band.Nanometres(value);
        return nanometres is > ShortestWavelength and < LongestWavelength ? nanometres : null;
    }

    private static SpectralLibrary ReadRows(Table table)
    {
        int[] all = [.. Enumerable.Range(0, table.Columns.Length)];
        int[] bands = Array.FindAll(all, column => WavelengthIn(table.Columns[column]) is not null);
        int[] others = [.. all.Except(bands)];
        int? nameColumn = others.Where(column => !table.IsNumeric(column)).Concat(others).Cast<int?>().FirstOrDefault();
        if (table.Rows.Count == 0)
        {
            throw table.Source.Fault(
                $"'{table.Source.Name}' has wavelengths as headings, but no rows; add one for each spectrum."
            );
        }

        double[][] values = table.Doubles(bands);
        var spectra = new Target[table.Rows.Count];
        foreach (var (row, cells) in table.Rows.Index())
        {
            string name =
                nameColumn is int column && !Table.IsBlank(cells[column]) ? cells[column] : $"spectrum {row + 1}";
            spectra[row] = new Target(name, Array.ConvertAll(values, ofBand => ofBand[row]));
        }

        double[] wavelengths = Array.ConvertAll(bands, column => WavelengthIn(table.Columns[column])!.Value);
        return new SpectralLibrary(table.Source, spectra, wavelengths, IsTable: true);
    }

    // R puts an X before a heading that is a number.
    [GeneratedRegex(
        @"^\s*(x|r|wl|wvl|nm)?[ _]?(?<number>[0-9]+([.,][0-9]+(e[+-][0-9]+)?)?)[ _]?(nm|[µμu]m)?\s*$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex WavelengthAsHeading();

    [GeneratedRegex(@"wave|wellenl|lambda|λ|^(wl|wvl|nm|[µμu]m)\b", RegexOptions.IgnoreCase)]
    private static partial Regex WavelengthHeading();

    [GeneratedRegex("^(|band([ _]?(number|no|nr|index))?|id|index|fwhm.*|bbl)$", RegexOptions.IgnoreCase)]
    private static partial Regex BandPropertyHeading();
}
