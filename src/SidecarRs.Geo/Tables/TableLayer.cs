using System.Text.RegularExpressions;
using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Projections;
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

    private readonly Table table;
    private readonly Shape[] shapes;

    /// <param name="grid">The places are to lie on this grid, which helps to find them. It is null if there is none.</param>
    public TableLayer(Table table, Grid? grid, Job job)
    {
        this.table = table;
        var source = table.Source;
        var stated = GivenCrs(source) ?? CrsInAColumn(table, job);
        int[] columns;
        if (CoordinateFinder.Find(table, stated, grid, job) is { } coordinates)
        {
            columns = coordinates.Both;
            shapes = [.. coordinates.Read(table).Select(place => PointAt(place.X, place.Y))];
            Crs = stated ?? (coordinates.AreDegrees ? Wgs84.Crs : null);
            if (coordinates.AreDegrees && grid is { IsGeoreferenced: false })
            {
                throw source.Fault(
                    $"the image has no place on the map, so the longitudes and latitudes of '{source.Name}' cannot be found on it; "
                        + "georeference the image, or give columns and rows in 'x-field' and 'y-field'."
                );
            }
        }
        else if (GeometryColumn.Read(table) is { } geometry)
        {
            columns = [geometry.Column];
            shapes = geometry.Shapes;
            Crs = GivenCrs(source) ?? geometry.Crs ?? stated;
        }
        else
        {
            throw source.Fault(
                $"'{source.Name}' has no pair of coordinate columns{(grid is null ? "" : " that fall on the image")} among {Phrase.Quoted(table.Columns)}, "
                    + "and no column of WKT or GeoJSON; name them in 'x-field' and 'y-field', and their CRS in 'samples-crs'."
            );
        }

        PlaceFields = columns;
        var reading = grid is null
            ? null
            : PlaceReading.Best([.. shapes.SelectMany(shape => shape.Parts)], Crs, grid, source);
        if (Crs is not null && (reading?.Crs ?? Crs) is { MetresPerUnit: null })
        {
            CheckDegrees(areExchanged: reading?.IsExchanged == true);
        }

        string inCrs = Crs is null ? "" : $", in {Crs.Name}";
        job.Assume($"The places of '{source.Name}' are in {Phrase.Quoted(Fields.Gather(columns))}{inCrs}.");
    }

    public NumberStyle Style => table.Style;

    public override int[] PlaceFields { get; }

    public override string[] Fields => table.Columns;

    public override Crs? Crs { get; }

    public static bool HasPlaces(Table table) =>
        table.Source.Places is { IsBinding: true }
        || CoordinateFinder.ByUsualNames(table).Length > 0
        || GeometryColumn.Find(table) >= 0;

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

    /// <summary>Collect Earth and others repeat the CRS in every row.</summary>
    private static Crs? CrsInAColumn(Table table, Job job)
    {
        int column = Array.FindIndex(table.Rows[0], EpsgCode().IsMatch);
        string[] codes =
            column < 0
                ? []
                : [.. table.Rows.Select(row => row[column]).Where(cell => EpsgCode().IsMatch(cell)).Distinct()];
        if (codes.Length > 1)
        {
            job.Suspect(
                $"The rows of '{table.Source.Name}' name different CRSs, {Phrase.Quoted(codes)}, but all were read in one; bring them to one CRS."
            );
        }

        return codes is [var only] ? Crs.Parse(only) : null;
    }

    private void CheckDegrees(bool areExchanged)
    {
        foreach (var (row, shape) in shapes.Index())
        {
            var (x, y) = shape.Parts.FirstOrDefault()?.First ?? default;
            (x, y) = areExchanged ? (y, x) : (x, y);
            if (Math.Abs(x) > LargestLongitude || Math.Abs(y) > LargestLatitude)
            {
                throw table.Source.Fault(
                    $"{x} and {y} in data row {row + 1} of '{table.Source.Name}' are no longitude and "
                        + "latitude; correct them, or give their CRS in 'samples-crs', or after the path as in '|crs=EPSG:32633'."
                );
            }
        }
    }

    [GeneratedRegex("^EPSG:[0-9]+$", RegexOptions.IgnoreCase)]
    private static partial Regex EpsgCode();
}
