using System.Text;
using SidecarRs.Geo.Fill;
using SidecarRs.Geo.Gdal;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Detection;

namespace SidecarRs.Geo.Spectra;

/// <summary>The reflectance in a field spectrometer's own file: ASD's .asd, SVC's .sig or Spectral Evolution's .sed.</summary>
internal static class FieldSpectrum
{
    private const int MostBytes = 16 << 20;
    private const double PerCent = 0.01;

    public static bool IsOne(Source source) => source.Extension is ".asd" or ".sig" or ".sed";

    public static SpectralLibrary Read(Source source, Job job)
    {
        byte[] bytes = source.ReadStart(MostBytes);
        var points =
            source.Extension == ".asd"
                ? AsdFile.Read(bytes, source)
                : ReadText(Encoding.Latin1.GetString(bytes), source);

        // The detectors of one instrument overlap. Where they do, the earlier one counts.
        var rising = new List<(double Wavelength, double Value)>();
        foreach (var point in points.Where(point => point.Wavelength > 0 && double.IsFinite(point.Wavelength)))
        {
            if (rising.Count == 0 || point.Wavelength > rising[^1].Wavelength)
            {
                rising.Add(point);
            }
        }

        if (rising.Count == 0)
        {
            throw NoReflectance(source);
        }

        job.Assume(
            $"'{source.Name}' was read as reflectance from 0 to 1; the steps between its detectors are not corrected."
        );
        double[] values = [.. rising.Select(point => MissingData.IsMissing(point.Value) ? double.NaN : point.Value)];
        var spectrum = new Target(Path.GetFileNameWithoutExtension(source.Name), values);
        return new SpectralLibrary(
            source,
            [spectrum],
            [.. rising.Select(point => Band.Nanometres(point.Wavelength))],
            IsTable: false
        );
    }

    internal static InputException NoReflectance(Source source) =>
        source.Fault(
            $"'{source.Name}' is cut short, or holds neither reflectance nor a white reference; export its reflectance "
                + "as a CSV table with the instrument's own program."
        );

    /// <summary>
    /// Both have lines of settings, then "data=" or "Data:", then a line for each wavelength. SVC's has no headings, and
    /// ends with the reflectance in per cent.
    /// </summary>
    private static List<(double Wavelength, double Value)> ReadText(string text, Source source)
    {
        const int ColumnsOfSvc = 4;

        string[] all = text.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        string[] lines = [.. all.SkipWhile(line => line.ToLowerInvariant() is not ("data=" or "data:")).Skip(1)];
        int column = ColumnsOfSvc - 1;
        double scale = PerCent;
        if (source.Extension == ".sed" && lines.Length > 0)
        {
            string[] headings = lines[0].Split('\t');
            column = Array.FindIndex(headings, heading =>
                heading.Contains("Reflect", StringComparison.OrdinalIgnoreCase)
                || heading.StartsWith("Tgt./Ref", StringComparison.Ordinal)
            );
            scale = column > 0 && headings[column].Contains('%') ? PerCent : 1;
            lines = column > 0 ? lines[1..] : [];
        }

        var points = new List<(double, double)>();
        foreach (string line in lines)
        {
            string[] cells = line.Replace(',', '.').Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
            if (
                cells.Length <= column
                || !double.TryParse(cells[0], out double wavelength)
                || !double.TryParse(cells[column], out double value)
            )
            {
                throw NoReflectance(source);
            }

            points.Add((wavelength, value * scale));
        }

        return points;
    }
}
