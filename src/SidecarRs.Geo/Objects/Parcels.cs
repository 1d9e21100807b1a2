using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Geo.Projections;
using SidecarRs.Geo.Vectors;

namespace SidecarRs.Geo.Objects;

/// <summary>The analyst's polygons as objects. Each takes the pixels whose centres it covers, and of two the smaller one wins.</summary>
internal sealed class Parcels : ObjectLayer
{
    private readonly PaintedRuns runs;

    public Parcels(Source source, Grid grid, Job job)
        : base(source, grid)
    {
        using var layer = FeatureLayer.Open(source, grid, job);
        var features = layer.Read(fields: [], job);
        Shape.MoveToGrid(features.ConvertAll(feature => feature.Shape), layer.Crs, grid, source, job);

        var covering = new List<(long Id, PixelRun[] Runs)>();
        var (tiny, outside, shapeless) = (0, 0, 0);
        foreach (var feature in features.OrderBy(feature => feature.Id))
        {
            job.ThrowIfCancelled();
            PixelPolygon[] polygons = [.. feature.Shape.PixelPolygons()];
            PixelRun[] own = [.. polygons.SelectMany(polygon => polygon.Runs(grid.Bounds))];
            if (own.Length > 0)
            {
                covering.Add((feature.Id, own));
            }
            else if (polygons.Length == 0)
            {
                shapeless++;
            }
            else if (polygons[0].InteriorPoint() is var (x, y) && grid.Bounds.Contains(x, y))
            {
                tiny++;
            }
            else
            {
                outside++;
            }
        }

        Ids = [.. covering.Select(parcel => parcel.Id)];
        Bounds = [.. covering.Select(parcel => BoundsOf(parcel.Runs))];
        var largestFirst = covering.Index().OrderByDescending(parcel => parcel.Item.Runs.Sum(run => (long)run.Length));
        runs = new PaintedRuns(grid.Height, largestFirst.Select(parcel => (parcel.Index, parcel.Item.Runs)));

        (int Count, string Fault)[] faults =
        [
            (runs.CountOverlapping(), "overlapping, where the smaller gets the pixels"),
            (tiny, "smaller than a pixel"),
            (outside, "off the image"),
            (shapeless, "without a polygon"),
        ];
        string[] found = [.. faults.Where(one => one.Count > 0).Select(one => $"{one.Count:N0} {one.Fault}")];
        if (found.Length > 0 && covering.Count > 0)
        {
            job.Warn(
                $"Of the {features.Count:N0} parcels in '{source.Name}': {string.Join("; ", found)}. A parcel without a pixel gets no class."
            );
        }
    }

    public override long[] Ids { get; }

    public override Window[] Bounds { get; }

    public override IObjectReader OpenReader() => new Reader(runs);

    public override string[] Read(Field field, Job job)
    {
        using var layer = FeatureLayer.Open(Source, Grid, job.Silent());
        var features = layer.Read([FieldNames.Find(layer.Fields, field, Source)], job.Silent());
        var byId = features.ToLookup(feature => feature.Id, feature => feature.Values[0]);
        return Array.ConvertAll(Ids, id => byId[id].First());
    }

    public override void Write(Destination destination, ObjectFields added, Job job)
    {
        using var layer = FeatureLayer.Open(Source, Grid, job.Silent());
        layer.CopyWith(
            destination,
            added.Names,
            added.Examples,
            id => added.ValuesOf(Array.BinarySearch(Ids, id)),
            job
        );
    }

    private static Window BoundsOf(PixelRun[] runs) =>
        Window.Around(runs.SelectMany(run => new[] { (run.Start, run.Row), (run.End - 1, run.Row) }));

    private sealed class Reader(PaintedRuns runs) : IObjectReader
    {
        public int[] Read(Window window)
        {
            int[] objects = new int[window.Pixels];
            Array.Fill(objects, NoObject);
            runs.Paint(window, objects);
            return objects;
        }

        public void Dispose() { }
    }
}
