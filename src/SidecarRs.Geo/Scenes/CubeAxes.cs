using System.Text.RegularExpressions;
using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Series;

namespace SidecarRs.Geo.Scenes;

/// <summary>
/// The axes of a NetCDF or HDF variable beyond its rows and columns. GDAL makes a band of each position along them, and
/// gives that position as an item of the band.
/// </summary>
internal sealed partial class CubeAxes(RasterFile file)
{
    private const string AxisPrefix = "NETCDF_DIM_";

    private readonly string[] names = file.Metadata(AxisPrefix + "EXTRA")
        .Trim('{', '}')
        .Split(',', StringSplitOptions.RemoveEmptyEntries);

    /// <summary>The name of the variable in GDAL's name for it: "B04" in NETCDF:"cube.nc":B04.</summary>
    public static string VariableIn(string subdataset) =>
        subdataset[(subdataset.LastIndexOfAny([':', '/']) + 1)..].Trim('"');

    /// <summary>Names a band's variable. It is empty for a band of any other file, and for those of a cube without dates.</summary>
    public string VariableOf(BandHeader band)
    {
        bool isOnePerDate = file.Bands.Count == 1 || (names.Length == 1 && DateOf(band) is not null);
        if (!isOnePerDate)
        {
            // With a time axis, the places on the other axes must tell the bands of a date apart.
            var others = names
                .Where(axis => DateOn(axis, band) is null)
                .Select(axis => $"{axis} {PositionOn(axis, band)}");
            return DateOf(band) is null
                ? ""
                : $"{band.Metadata.GetValueOrDefault("NETCDF_VARNAME")} {string.Join(' ', others)}";
        }

        // GDAL calls the variables that it writes itself Band1, Band2 and so on, which counts as no name.
        bool isOfHdf = file.Source.Path.StartsWith("HDF", StringComparison.Ordinal) && !file.Source.IsPlainPath;
        return band.Metadata.GetValueOrDefault("NETCDF_VARNAME") ?? (isOfHdf ? VariableIn(file.Source.Path) : "");
    }

    /// <summary>Reads a band's date from an axis in the CF conventions: "days since 2021-01-01".</summary>
    public DateTime? DateOf(BandHeader band) =>
        names.Select(axis => DateOn(axis, band)).FirstOrDefault(date => date is not null);

    /// <summary>Reads a band's wavelength in the axis's own unit.</summary>
    public double? WavelengthOf(BandHeader band)
    {
        // An axis without values of its own only counts, and has no unit.
        bool IsSpectral(string axis) => LengthUnit().IsMatch(file.Metadata($"{axis}#units"));
        return Array.Find(names, IsSpectral) is { } axis ? PositionOn(axis, band) : null;
    }

    /// <summary>
    /// GDAL takes a cube's first axis for its bands. EMIT and PRISMA keep their lines there, so that each "band" would
    /// be a slice through the scene.
    /// </summary>
    public void CheckThatBandsAreBands(Job job)
    {
        var source = file.Source;
        bool isOfSuchASensor = file.Format is "netCDF" or "HDF5Image" && SpectraLast().IsMatch(source.Path);
        if (file.Bands.Count > 1 && (isOfSuchASensor || names.Any(SpatialAxis().IsMatch)))
        {
            throw source.Fault(
                $"'{source.Name}' keeps its bands along another axis than the first, so they would be read as slices "
                    + "through the scene; convert it to ENVI or GeoTIFF with its agency's tools."
            );
        }

        if (file.Format == "netCDF" && GdalWarnings.OfOpening(source).Any(ColumnsAsRows().IsMatch))
        {
            throw source.Fault(
                $"'{source.Name}' keeps x before y, so it would be read turned over and in the wrong place; save it with its axes in "
                    + "the order time, y, x, as xarray's transpose does."
            );
        }

        bool IsUnreadTime(string axis) =>
            CfTime.IsTime(file.Metadata($"{axis}#units")) && DateOn(axis, file.Bands[0]) is null;
        if (Array.Find(names, IsUnreadTime) is { } time)
        {
            string counted = $"{file.Metadata($"{time}#units")} {file.Metadata($"{time}#calendar")}".Trim();
            job.Guess(
                $"The time of '{source.Name}' is counted as '{counted}', which cannot be read, so its bands have no dates; give 'dates'."
            );
        }

        if (file.Format == "HDF5Image" && file.Bands.Count > 1 && !file.Grid.IsGeoreferenced)
        {
            job.Guess(
                $"'{source.Name}' does not name its axes, so the first was taken for {Phrase.Count(file.Bands.Count, "band")} of "
                    + $"{file.Grid.Width:N0} × {file.Grid.Height:N0} pixels; if that is wrong, convert it to ENVI or GeoTIFF first."
            );
        }
    }

    private DateTime? DateOn(string axis, BandHeader band) =>
        PositionOn(axis, band) is double position
            ? CfTime.At(position, file.Metadata($"{axis}#units"), file.Metadata($"{axis}#calendar"))
            : null;

    private static double? PositionOn(string axis, BandHeader band) =>
        double.TryParse(band.Metadata.GetValueOrDefault(AxisPrefix + axis), out double position) ? position : null;

    [GeneratedRegex("^(nm|nanomet.*|[µμu]m|micro(met.*|ns?))$", RegexOptions.IgnoreCase)]
    private static partial Regex LengthUnit();

    [GeneratedRegex(
        "^(down_?track|along_?track|[xy]|lon|longitude|lat|latitude|northing|lines?|number_of_lines|rows?|scans?)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex SpatialAxis();

    [GeneratedRegex(@"\((x|lon|longitude)\) is not a Latitude", RegexOptions.IgnoreCase)]
    private static partial Regex ColumnsAsRows();

    [GeneratedRegex("EMIT_L[12]|PRS_L[12]")]
    private static partial Regex SpectraLast();
}
