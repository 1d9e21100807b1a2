using SidecarRs.Geo.ClassMaps;
using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Projections;
using SidecarRs.Geo.Tiles;
using SidecarRs.Geo.Vectors;

namespace SidecarRs.Geo.Objects;

/// <summary>
/// Named districts on a grid. Each has the pixels whose centres it covers. Unlike parcels they may overlap, and all polygons
/// with the same name are one district.
/// </summary>
public sealed class Zones
{
    // Pixels along a district's edge make its mapped area differ a little from that of its polygon.
    private const double MostlyMapped = 0.95;
    private const double EdgePixelsPerRoot = 2;

    private readonly Source source;
    private readonly PaintedRuns runs;

    // These count each district's pixels, also those beyond the grid.
    private readonly double[] wholeSizes;

    /// <param name="nameField">If it is null, a field whose name begins with "name" is used, or else the features' ids.</param>
    public Zones(Source source, Field? nameField, Grid grid, Job job)
    {
        this.source = source;
        using var layer = FeatureLayer.Open(source, grid, job);
        int field = nameField is null
            ? FindNameField(layer.Fields, job)
            : FieldNames.Find(layer.Fields, nameField, source);
        var features = layer.Read(field < 0 ? [] : [field], job).FindAll(feature => feature.Shape.Polygons.Count > 0);
        if (features.Count == 0)
        {
            throw source.Fault($"'{source.Name}' has no polygons; choose a layer of districts.");
        }

        Shape.MoveToGrid(features.ConvertAll(feature => feature.Shape), layer.Crs, grid, source, job);
        var districts = features.GroupBy(NameOf, feature => feature.Shape).ToArray();
        var polygons = Array.ConvertAll(districts, shapes => Shape.Together(shapes).PixelPolygons().ToArray());
        Names = Array.ConvertAll(districts, district => district.Key);
        var joined = Array.ConvertAll(polygons, own => JoinedRuns(own, grid, job));
        runs = new PaintedRuns(grid.Height, joined.Index());
        wholeSizes =
        [
            .. joined.Zip(polygons, (own, parts) => PixelsOf(own) + parts.Sum(part => PixelsBeyond(part, grid))),
        ];
        if (nameField is null && features.Count > Names.Length)
        {
            job.Warn(
                $"Polygons of '{source.Name}' with the same '{layer.Fields[field]}' were joined into one district; if they are different districts, give 'zone-field'."
            );
        }
    }

    public string[] Names { get; }

    /// <summary>Lists the districts that hold a pixel.</summary>
    public IEnumerable<int> At((int Column, int Row) pixel) =>
        runs.In(new Window(pixel.Column, pixel.Row, 1, 1)).Select(one => one.Value);

    /// <summary>Measures the classes in each district, and warns of districts that the map does not cover.</summary>
    public ClassSizes[] Measure(ClassMap map, PixelAreas? areas, Job job)
    {
        int classCount = map.Legend.Count;
        var sizes = Array.ConvertAll(Names, _ => new ClassSizes(
            new long[classCount],
            areas is null ? null : new double[classCount]
        ));

        void Count(Window tile, int[] labels)
        {
            foreach (var (run, zone) in runs.In(tile))
            {
                int[] along = labels.AsSpan(tile.IndexOf(run.Start, run.Row), run.Length).ToArray();
                areas?.Add(new Window(run.Start, run.Row, run.Length, 1), along, sizes[zone].Hectares!);
                foreach (int label in along)
                {
                    if (label != Legend.NoLabel)
                    {
                        sizes[zone].Pixels[label]++;
                    }
                }
            }
        }

        var grid = map.Grid;
        TilePipeline.Run(
            map.TilingOn(grid),
            job,
            () => map.OpenReader(grid),
            (reader, tile) => reader.Read(tile),
            Count
        );
        CheckCover(sizes, job);
        return sizes;
    }

    private static string NameOf(VectorFeature feature) =>
        feature.Values is [var name] && !string.IsNullOrWhiteSpace(name) ? name.Trim() : $"feature {feature.Id}";

    private static int FindNameField(string[] fields, Job job)
    {
        // Layers of boundaries list the country's name first, and the smallest district's last.
        int field = Array.FindIndex(fields, name => name.Equals("name", StringComparison.OrdinalIgnoreCase));
        if (field < 0)
        {
            field = Array.FindLastIndex(fields, name => name.StartsWith("name", StringComparison.OrdinalIgnoreCase));
        }

        job.Assume(
            field < 0
                ? "Each polygon is one district, and is named by its id; give 'zone-field' for names."
                : $"The districts are named by the field '{fields[field]}'."
        );
        return field;
    }

    private static double PixelsOf(IEnumerable<PixelRun> runs) => runs.Sum(run => (double)run.Length);

    private static double PixelsBeyond(PixelPolygon polygon, Grid grid) =>
        Math.Max(0, polygon.Area - PixelsOf(polygon.Runs(grid.Bounds)));

    /// <summary>A pixel counts once for a district, even if two of its polygons cover it.</summary>
    private static PixelRun[] JoinedRuns(PixelPolygon[] polygons, Grid grid, Job job)
    {
        job.ThrowIfCancelled();
        var joined = new List<PixelRun>();
        foreach (
            var run in polygons.SelectMany(polygon => polygon.Runs(grid.Bounds)).OrderBy(run => (run.Row, run.Start))
        )
        {
            if (joined is [.., var last] && last.Row == run.Row && run.Start <= last.End)
            {
                joined[^1] = last with { End = Math.Max(last.End, run.End) };
            }
            else
            {
                joined.Add(run);
            }
        }

        return [.. joined];
    }

    private void CheckCover(ClassSizes[] sizes, Job job)
    {
        if (sizes.All(size => size.Pixels.Sum() == 0))
        {
            throw source.Fault(
                $"no district of '{source.Name}' lies on the map; check that they cover the same place, and the CRS of both."
            );
        }

        var partly = new List<string>();
        foreach (var (zone, name) in Names.Index())
        {
            long mapped = sizes[zone].Pixels.Sum();
            double whole = wholeSizes[zone];
            if (mapped == 0 || mapped + (EdgePixelsPerRoot * Math.Sqrt(whole)) < MostlyMapped * whole)
            {
                partly.Add($"'{name}' {(mapped == 0 ? 0 : mapped / whole):0%}");
            }
        }

        if (partly.Count > 0)
        {
            job.Warn(
                $"The map covers only a part of {Phrase.Count(partly.Count, "district")}, and the areas are for that part: {Phrase.List(partly)}."
            );
        }
    }
}
