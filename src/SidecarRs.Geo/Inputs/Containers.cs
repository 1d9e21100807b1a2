using System.Text.RegularExpressions;
using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Scenes;
using SidecarRs.Geo.Series;

namespace SidecarRs.Geo.Inputs;

/// <summary>NetCDF and HDF files with several variables, which become the bands of one image.</summary>
internal static partial class Containers
{
    /// <param name="subdatasets">GDAL's names for the variables.</param>
    public static InputImage Read(Source source, string[] subdatasets, ImageReading reading, Job job)
    {
        string[] names = Array.ConvertAll(subdatasets, CubeAxes.VariableIn);
        var variables = new List<(string Name, InputImage Image)>();
        foreach (int index in Wanted(source, names))
        {
            job.ThrowIfCancelled();
            using var file = new RasterFile(source with { Location = subdatasets[index] });
            variables.Add((names[index], FileFacts.Read(file, reading, job)));
        }

        // Lists of times or wavelengths, and coarser extras, are variables too.
        if (source.LayerName is null)
        {
            static long SizeOf(InputImage image) => (long)image.Grid.Width * image.Grid.Height * image.Bands.Count;
            long largest = variables.Max(variable => SizeOf(variable.Image));
            variables = variables.FindAll(variable => SizeOf(variable.Image) == largest || IsBandName(variable.Name));
            variables = WithoutTimeless(variables, job);
        }

        string[] taken = [.. variables.Select(variable => variable.Name)];
        TellOfChoice(source, taken, [.. names.Except(taken)], job);

        var first = variables[0].Image;
        var bands = variables.SelectMany(variable =>
            variable.Image.Bands.Select(band => Named(band, variable.Name, taken.Length))
        );
        return InputImage.Of(source, $"File of {Phrase.Count(names.Length, "variable")}", bands) with
        {
            Date = first.Date,
            Metadata = first.Metadata,
        };
    }

    /// <summary>A variable that has no time axis belongs to no date of a series.</summary>
    private static List<(string Name, InputImage Image)> WithoutTimeless(
        List<(string Name, InputImage Image)> variables,
        Job job
    )
    {
        var timeless = variables.FindAll(variable => variable.Image.Bands[0].Date is null);
        if (timeless.Count == 0 || timeless.Count == variables.Count)
        {
            return variables;
        }

        job.Guess(
            $"Left out of the series, for want of a time axis: {Phrase.Quoted(timeless.Select(variable => variable.Name))}."
        );
        return [.. variables.Except(timeless)];
    }

    private static InputBand Named(InputBand band, string variable, int variables)
    {
        // HDF4 has a sentence in place of a name, and calls its nameless variables 0, 1 and so on.
        bool isOneOfACube = band.Raster.Bands.Count > 1 && band.Date is null;
        if (int.TryParse(variable, out _) || (isOneOfACube && variables == 1))
        {
            return band;
        }

        bool isNamedByItsAxes = band.Name.StartsWith($"{variable} ", StringComparison.Ordinal) && band.Date is not null;
        string name = isOneOfACube ? $"{variable} {band.Number}" : variable;
        return isNamedByItsAxes ? band : band with { Name = name };
    }

    /// <summary>Picks the rasters that the source names, or else all but coordinates and flags.</summary>
    private static int[] Wanted(Source source, string[] names)
    {
        if (source.LayerName is { } chosen)
        {
            return Array.ConvertAll(chosen.Split(',', StringSplitOptions.TrimEntries), name =>
                IndexOf(name, names, source)
            );
        }

        int[] all = [.. Enumerable.Range(0, names.Length)];
        int[] measured = Array.FindAll(all, index => !Ancillary().IsMatch(names[index]));
        return measured.Length > 0 ? measured : all;
    }

    private static bool IsBandName(string name) => BandFileName.Of(name) is { IsQuality: false };

    private static int IndexOf(string name, string[] names, Source source)
    {
        int index = Array.FindIndex(names, other => other.Equals(name, StringComparison.OrdinalIgnoreCase));
        if (index < 0)
        {
            throw source.Fault($"'{source.Name}' has no variable '{name}'; choose from {Phrase.Quoted(names)}.");
        }

        return index;
    }

    private static void TellOfChoice(Source source, string[] taken, string[] leftOut, Job job)
    {
        string said = $"The bands of '{source.Name}' are its variables {Phrase.Quoted(taken)}";
        if (leftOut.Length == 0 || source.LayerName is not null)
        {
            job.Assume($"{said}.");
            return;
        }

        job.Assume(
            $"{said}, without {Phrase.Quoted(leftOut)}; to choose others, write '{source.Name}|layername={taken[0]},{leftOut[0]}'."
        );
    }

    [GeneratedRegex(
        "^(lat|lon|latitude|longitude|x|y|time|crs|scl|fmask|aot|wvp|cld|snw|range_1)$|obscov|iobs_|num_obs|state_|q_scan|_pnt|"
            + "_(bnds|bounds)$|(?<![a-z])(qa|qc|udm2?)(?![a-z])|quality|reliability|flag|mask|angle|zenith|azimuth|day.of.(the.)?year",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Ancillary();
}
