using System.Text;
using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Tables;

namespace SidecarRs.Geo.Vectors;

/// <summary>Places that are known both on an image and on the map.</summary>
/// <param name="Crs">This is the CRS of the map coordinates, if the file says.</param>
public sealed record ControlPoints(ControlPoint[] Points, Crs? Crs)
{
    private const int LongestCrsLine = 1 << 16;

    // A point may be set on the image's very edge, so it may lie outside by so many pixels.
    private const int EdgeTolerance = 1;

    private static readonly string[] ColumnHeadings = ["pixelx", "sourcex", "column", "col", "pixel"];
    private static readonly string[] RowHeadings = ["pixely", "sourcey", "row", "line"];
    private static readonly string[] MapXHeadings = ["mapx", "x"];
    private static readonly string[] MapYHeadings = ["mapy", "y"];

    /// <summary>
    /// From QGIS's .points file, or from points at their true places with fields for their column and row.
    /// </summary>
    public static ControlPoints Read(Source source, Grid image, Job job)
    {
        var table = Table.Read(source, job);
        var all = Table.IsTableFile(source) ? FromColumns(table) : FromGeometry(table, job);
        ControlPoint[] points = ToPixels(Enabled(all.Points, table), image);

        int outside = points.Count(point => !IsOnImage(point, image));
        if (outside > 0)
        {
            job.Warn(
                $"{Phrase.Count(outside, "control point")} of '{source.Name}' lie beyond the image's "
                    + $"{image.Width} × {image.Height} pixels; check that they belong to it."
            );
        }

        return new ControlPoints(points, all.Crs);
    }

    private static ControlPoints FromColumns(Table table)
    {
        double[][] values = Numbers(table, [ColumnHeadings, RowHeadings, MapXHeadings, MapYHeadings]);
        var points = new ControlPoint[table.Rows.Count];
        for (int i = 0; i < points.Length; i++)
        {
            points[i] = new ControlPoint(values[0][i], values[1][i], values[2][i], values[3][i]);
        }

        return new ControlPoints(points, Crs.Parse(DeclaredCrs(table.Source)));
    }

    private static ControlPoints FromGeometry(Table attributes, Job job)
    {
        double[][] values = Numbers(attributes, [ColumnHeadings, RowHeadings]);
        using var layer = new VectorFile(attributes.Source);
        var points = new List<ControlPoint>();
        foreach (var (i, feature) in layer.Read(fields: [], job).Index())
        {
            var (x, y) = feature.Shape.Points.FirstOrDefault()?.First ?? (double.NaN, double.NaN);
            points.Add(new ControlPoint(values[0][i], values[1][i], x, y));
        }

        return new ControlPoints([.. points], layer.Crs);
    }

    /// <summary>Leaves out the points that are switched off, as QGIS's georeferencer marks them.</summary>
    private static ControlPoint[] Enabled(ControlPoint[] points, Table table)
    {
        int column = FindColumn(table, ["enable"]);
        double[]? flags = column < 0 ? null : table.Doubles([column])[0];

        var enabled = new List<ControlPoint>();
        foreach (var (index, point) in points.Index())
        {
            if (flags?[index] == 0)
            {
                continue;
            }

            if (double.IsNaN(point.Column + point.Row + point.X + point.Y))
            {
                throw table.Source.Fault(
                    $"point {index + 1} of '{table.Source.Name}' lacks a coordinate; fill it in, or remove the point."
                );
            }

            enabled.Add(point);
        }

        return [.. enabled];
    }

    /// <summary>
    /// QGIS gives the places on an image that is already georeferenced in its coordinates, and otherwise counts the
    /// rows below zero. The first reading is taken if it puts every point on the image.
    /// </summary>
    private static ControlPoint[] ToPixels(ControlPoint[] points, Grid image)
    {
        var toPixels = image.Transform.Inverse();
        ControlPoint FromCoordinates(ControlPoint point)
        {
            var (column, row) = toPixels.Apply(point.Column, point.Row);
            return point with { Column = column, Row = row };
        }

        var converted = Array.ConvertAll(points, FromCoordinates);
        if (image.IsGeoreferenced && converted.All(point => IsOnImage(point, image)))
        {
            return converted;
        }

        return Array.ConvertAll(points, point => point with { Row = Math.Abs(point.Row) });
    }

    private static bool IsOnImage(ControlPoint point, Grid image) =>
        image.Bounds.Grow(EdgeTolerance).Contains(point.Column, point.Row);

    /// <summary>Reads one column for each list of possible headings.</summary>
    private static double[][] Numbers(Table table, string[][] headings) =>
        table.Doubles(Array.ConvertAll(headings, choices => RequireColumn(table, choices)));

    private static int FindColumn(Table table, string[] headings) =>
        Array.FindIndex(table.Columns, column => headings.Contains(column.Trim().ToLowerInvariant()));

    private static int RequireColumn(Table table, string[] headings)
    {
        int column = FindColumn(table, headings);
        if (column < 0)
        {
            throw table.Source.Fault(
                $"'{table.Source.Name}' has no field '{headings[0]}'; give one of {Phrase.List(headings)}."
            );
        }

        return column;
    }

    /// <summary>Reads the CRS from the file's first line. It is empty if that is no CRS.</summary>
    private static string DeclaredCrs(Source source)
    {
        const char ByteOrderMark = '\uFEFF';

        string start = Encoding.UTF8.GetString(source.ReadStart(LongestCrsLine));
        string line = start.TrimStart(ByteOrderMark).Split('\n')[0];
        bool declares = line.StartsWith(CsvTable.CrsLinePrefix, StringComparison.Ordinal);
        return declares ? line[CsvTable.CrsLinePrefix.Length..].Trim() : "";
    }
}
