using System.Text.Json;
using System.Text.RegularExpressions;
using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;

namespace SidecarRs.Geo.Tables;

/// <summary>A column of geometry as text: WKT, or GeoJSON as in Earth Engine's ".geo".</summary>
/// <param name="Crs">This is null if the column does not tell.</param>
internal sealed partial record GeometryColumn(int Column, Shape[] Shapes, Crs? Crs)
{
    /// <summary>The first column whose first filled cell is a geometry; -1 if there is none.</summary>
    public static int Find(Table table)
    {
        bool HoldsGeometry(int column) =>
            table.Rows.Select(row => row[column]).FirstOrDefault(cell => !Table.IsBlank(cell)) is { } cell
            && GeometryText().IsMatch(cell);

        return Enumerable.Range(0, table.Columns.Length).FirstOrDefault(HoldsGeometry, -1);
    }

    /// <summary>Reads the column. It gives null if the table has no such column.</summary>
    public static GeometryColumn? Read(Table table)
    {
        int column = Find(table);
        if (column < 0)
        {
            return null;
        }

        var shapes = new Shape[table.Rows.Count];
        foreach (var (row, cells) in table.Rows.Index())
        {
            shapes[row] = Parse(cells[column].Trim())
                ?? throw table.Source.Fault(
                    $"the geometry in column '{table.Columns[column]}', data row {row + 1} of '{table.Source.Name}' is cut short or garbled; "
                        + "export the table again, and do not save it from a spreadsheet."
                );
        }

        string first = table.Rows.Select(row => row[column].Trim()).First(cell => !Table.IsBlank(cell));
        return new GeometryColumn(column, shapes, CrsOf(first));
    }

    /// <summary>GeoJSON is in WGS 84 unless it names another CRS, as PostGIS's WKT may too.</summary>
    private static Crs? CrsOf(string geometry)
    {
        if (EpsgCode().Match(geometry) is { Success: true } named)
        {
            return Crs.Parse(named.Groups["code"].Value);
        }

        return geometry.StartsWith('{') ? Wgs84.Crs : null;
    }

    private static Shape? Parse(string cell)
    {
        var shape = new Shape(Points: [], Polygons: []);
        if (Table.IsBlank(cell))
        {
            return shape;
        }

        if (!cell.StartsWith('{'))
        {
            return GeometryReader.FromWkt(cell[(cell.IndexOf(';') + 1)..]);
        }

        // GDAL's own reader would follow a link to a CRS.
        try
        {
            Collect(JsonElement.Parse(cell), shape);
            return shape;
        }
        catch (Exception failure)
            when (failure
                    is JsonException
                        or InvalidOperationException
                        or KeyNotFoundException
                        or IndexOutOfRangeException
                        or FormatException
            )
        {
            return null;
        }
    }

    private static void Collect(JsonElement geometry, Shape shape)
    {
        const int FewestVerticesOfARing = 3;

        string? type = geometry.GetProperty("type").GetString();
        if (type == "GeometryCollection")
        {
            foreach (var member in geometry.GetProperty("geometries").EnumerateArray())
            {
                Collect(member, shape);
            }

            return;
        }

        var coordinates = geometry.GetProperty("coordinates");
        JsonElement[] parts = type is "MultiPoint" or "MultiPolygon"
            ? [.. coordinates.EnumerateArray()]
            : [coordinates];
        if (type is "Point" or "MultiPoint")
        {
            shape.Points.AddRange(parts.Select(position => VerticesOf([position])));
        }
        else if (type is "Polygon" or "MultiPolygon")
        {
            var polygons = parts.Select(rings =>
                rings.EnumerateArray().Select(ring => VerticesOf([.. ring.EnumerateArray()])).ToArray()
            );
            shape.Polygons.AddRange(
                polygons.Where(rings => rings.Length > 0 && rings[0].Count >= FewestVerticesOfARing)
            );
        }
    }

    private static Vertices VerticesOf(JsonElement[] positions) =>
        new(
            Array.ConvertAll(positions, position => position[0].GetDouble()),
            Array.ConvertAll(positions, position => position[1].GetDouble())
        );

    [GeneratedRegex(
        """^\s*(\{.*"(coordinates|geometries)"|(SRID=\d+;)?(MULTI|CURVE)?(POINT|POLYGON|SURFACE|LINESTRING|GEOMETRYCOLLECTION)\s*Z?M?\s*\()""",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex GeometryText();

    [GeneratedRegex("(^SRID=|EPSG::?)(?<code>[0-9]+)")]
    private static partial Regex EpsgCode();
}
