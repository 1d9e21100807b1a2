using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Series;
using SidecarRs.Geo.Tables;
using SidecarRs.Geo.Vectors;

namespace SidecarRs.Geo.Samples;

/// <summary>When a sample was labelled.</summary>
/// <param name="IsYear">Only the year is known, and the date is its middle.</param>
public readonly record struct SampleDate(DateTime Date, bool IsYear);

/// <summary>Reads the dates or years in a layer's field.</summary>
public static class SampleDates
{
    /// <returns>Each feature's date by its id. It is null for a feature without one.</returns>
    public static Dictionary<long, SampleDate?> Read(Source source, Field field, Grid grid, Job job)
    {
        if (RasterSources.IsRaster(source))
        {
            throw new InputException(
                field.Parameter,
                $"'{source.Name}' is a raster, which has no fields; give polygons or points with a date each."
            );
        }

        using var layer = FeatureLayer.Open(source, grid, job.Silent());
        return Of(layer.Read([FieldNames.Find(layer.Fields, field, source)], job.Silent()), field: 0);
    }

    internal static Dictionary<long, SampleDate?> Of(List<VectorFeature> rows, int field)
    {
        string[] cells = DateSpellings.YearFirst([.. rows.Select(row => row.Values[field])]);
        return rows.Zip(cells)
            .DistinctBy(row => row.First.Id)
            .ToDictionary(row => row.First.Id, row => DateIn(row.Second));
    }

    /// <summary>A season such as 2011/12 counts as the year in which it begins. A longer number is no date, even if it begins like one.</summary>
    private static SampleDate? DateIn(string cell)
    {
        bool isSeason =
            cell is [_, _, _, _, '/' or '-' or '–', _, _, ..]
            && int.TryParse(cell[..4], out int first)
            && (cell[5..] == $"{first + 1}" || cell[5..] == $"{(first + 1) % 100:00}");
        if (int.TryParse(isSeason ? cell[..4] : cell, out int year) && year is >= 1970 and <= 2100)
        {
            return new SampleDate(new DateTime(year, 7, 1), IsYear: true);
        }

        bool isNumber = cell.Length != 8 && DecimalMark.IsNumberEitherWay(cell);
        return !isNumber && Dates.First(cell) is { } date ? new SampleDate(date, IsYear: false) : null;
    }
}
