using System.Text.RegularExpressions;
using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Geo.Tables;

/// <summary>
/// A table with two columns of coordinates, or one of geometry, as a layer. A feature's id is its data row, counted from 1.
/// </summary>
internal sealed partial class TableLayer : FeatureLayer
{
    // Longitudes may be counted from 0 to 360.
    private const double LargestLongitude = 360;
    private const double LargestLatitude = 90;

    // These are in lower case, without punctuation. Degrees come first, since they alone say what their CRS is.
    private static readonly Headings[] KnownHeadings =
    [
        new(
            X: ["lon", "long", "lng", "longitude", "decimallongitude"],
            Y: ["lat", "latitude", "decimallatitude"],
            AreDegrees: true
        ),
        new(
            X: ["x", "easting", "east", "pointx", "xcoord", "utmx", "utme"],
            Y: ["y", "northing", "north", "pointy", "ycoord", "utmy", "utmn"],
            AreDegrees: false
        ),
    ];

    private readonly Table table;
    private readonly Shape[] shapes;

    public TableLayer(Table table, Job job)
    {
        this.table = table;
        var source = table.Source;
        int[] columns;
        if (FindCoordinates(table) is { } coordinates)
        {
            columns = [coordinates.X, coordinates.Y];
            double[][] values = table.Doubles(columns);
            shapes = [.. values[0].Zip(values[1], PointAt)];
            Crs = CrsOf(source, coordinates.AreDegrees);
        }
        else if (GeometryColumn.Read(table) is { } geometry)
        {
            columns = [geometry.Column];
            shapes = geometry.Shapes;
            Crs = source.CrsText is null ? geometry.Crs : CrsOf(source, areDegrees: false);
        }
        else
        {
            throw source.Fault(
                $"'{source.Name}' has no pair of coordinate columns among {Phrase.Quoted(table.Columns)}, and no column of WKT or GeoJSON; "
                    + "call the coordinates 'x' and 'y', or 'longitude' and 'latitude', or export the table with its geometry."
            );
        }

        if (Crs is { MetresPerUnit: null })
        {
            CheckDegrees();
        }

        string inCrs = Crs is null ? "" : $", in {Crs.Name}";
        job.Assume($"The places of '{source.Name}' are in {Phrase.Quoted(Fields.Gather(columns))}{inCrs}.");
    }

    public override bool PrefersDecimalComma => table.PrefersDecimalComma;

    public override string[] Fields => table.Columns;

    public override Crs? Crs { get; }

    public static bool HasPlaces(Table table) => FindCoordinates(table) is not null || GeometryColumn.Find(table) >= 0;

    public override List<VectorFeature> Read(int[] fields, Job job) =>
        [.. table.Texts(fields).Select((values, row) => new VectorFeature(row + 1, values, shapes[row].Copy()))];

    public override void CopyTo(Destination destination, IReadOnlyDictionary<long, Shape?> chosen, Job job)
    {
        int[] namedColumns = [.. Enumerable.Range(0, Fields.Length).Where(column => Fields[column].Length > 0)];
        bool arePoints = shapes.All(shape => shape is { Points.Count: <= 1, Polygons.Count: 0 });

        NewFeature FeatureWithId(long id)
        {
            int row = (int)id - 1;
            var shape = chosen[id] ?? shapes[row];
            return new NewFeature(arePoints ? [shape.Points[0].First] : [], [.. table.Rows[row].Gather(namedColumns)])
            {
                Shape = shape,
            };
        }

        GeoPackageWriter.Write(
            destination,
            Crs,
            Fields.Gather(namedColumns),
            chosen.Keys.Order().Select(FeatureWithId)
        );
    }

    public override void Dispose() { }

    /// <summary>Makes a point, which is empty if a coordinate is blank.</summary>
    private static Shape PointAt(double x, double y) =>
        new(Points: double.IsNaN(x + y) ? [] : [new Vertices([x], [y])], Polygons: []);

    private static CoordinateColumns? FindCoordinates(Table table)
    {
        string[] keys = [.. table.Columns.Select(name => UnitsAndPunctuation().Replace(name.ToLowerInvariant(), ""))];
        foreach (var headings in KnownHeadings)
        {
            int xColumn = Array.FindIndex(keys, key => headings.X.Contains(key));
            int yColumn = Array.FindIndex(keys, key => headings.Y.Contains(key));
            if (xColumn >= 0 && yColumn >= 0)
            {
                return new CoordinateColumns(xColumn, yColumn, headings.AreDegrees);
            }
        }

        return null;
    }

    private static Crs? CrsOf(Source source, bool areDegrees)
    {
        if (source.CrsText is not { } text)
        {
            return areDegrees ? Wgs84.Crs : null;
        }

        return Crs.Parse(text) ?? throw source.Fault($"'{text}' is not a CRS; give one such as '|crs=EPSG:32633'.");
    }

    private void CheckDegrees()
    {
        foreach (var (row, shape) in shapes.Index())
        {
            var (x, y) = shape.Parts.FirstOrDefault()?.First ?? default;
            if (Math.Abs(x) > LargestLongitude || Math.Abs(y) > LargestLatitude)
            {
                throw table.Source.Fault(
                    $"{x} and {y} in data row {row + 1} of '{table.Source.Name}' are no longitude and "
                        + "latitude; correct them, or add their CRS to the path, as in '|crs=EPSG:32633'."
                );
            }
        }
    }

    [GeneratedRegex(@"[(\[].*|[ _.-]")]
    private static partial Regex UnitsAndPunctuation();

    private sealed record Headings(string[] X, string[] Y, bool AreDegrees);

    private sealed record CoordinateColumns(int X, int Y, bool AreDegrees);
}
