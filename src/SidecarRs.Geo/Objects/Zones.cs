using System.Buffers;
using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Projections;
using SidecarRs.Geo.Tiles;
using SidecarRs.Geo.Vectors;

namespace SidecarRs.Geo.Objects;

/// <param name="Id">This is the id of its first feature.</param>
/// <param name="Bounds">It touches only these pixels of the grid, which may be none.</param>
internal sealed record Zone(string Name, long Id, PixelPolygon[] Polygons, Window Bounds)
{
    public IEnumerable<PixelPolygon> Touching(Window window) =>
        Polygons.Where(polygon => !polygon.BoundsIn(window).IsEmpty);
}

/// <summary>
/// Named districts or parcels on a grid. A pixel counts for each by the share of it that the zone covers. They may overlap, and
/// all polygons with the same name are one zone.
/// </summary>
public sealed class Zones
{
    private const double MostlyCovered = 0.95;

    private readonly Source source;
    private readonly Tiling tiling;
    private readonly ILookup<int, int> byTile;

    /// <param name="nameField">If it is null, a field whose name begins with "name" is used, or else the features' ids.</param>
    public Zones(Source source, Field? nameField, Grid grid, Job job)
    {
        this.source = source;
        Grid = grid;
        using var layer = FeatureLayer.Open(source, grid, job);
        int field = nameField is null
            ? FindNameField(layer.Fields, job)
            : FieldNames.Find(layer.Fields, nameField, source);
        NameField = field < 0 ? null : layer.Fields[field];
        var features = layer.Read(field < 0 ? [] : [field], job);
        if (!features.Any(feature => feature.Shape.Polygons.Count > 0))
        {
            throw source.Fault($"'{source.Name}' has no polygons; choose a layer of districts or parcels.");
        }

        Shape.MoveToGrid(features.ConvertAll(feature => feature.Shape), layer.Crs, grid, source, job);
        All = [.. features.GroupBy(NameOf).Select(ZoneOf)];
        tiling = Tiling.For(grid, striped: false, planes: 1);
        byTile = Enumerable
            .Range(0, All.Length)
            .Where(zone => !All[zone].Bounds.IsEmpty)
            .SelectMany(zone => tiling.IndicesUnder(All[zone].Bounds), (zone, tile) => (Zone: zone, Tile: tile))
            .ToLookup(one => one.Tile, one => one.Zone);

        if (nameField is null && features.Count > All.Length)
        {
            job.Warn(
                $"Polygons of '{source.Name}' with the same '{layer.Fields[field]}' were joined into one zone; if they are different zones, give 'zone-field'."
            );
        }

        if (features.Count(feature => !HasName(feature)) is > 0 and var unnamed)
        {
            string remedy = field < 0 ? "give 'zone-field'" : $"fill in '{layer.Fields[field]}'";
            job.Warn(
                $"'{source.Name}' gives no name for {Phrase.Count(unnamed, "zone")}, so each is named by its id; {remedy}."
            );
        }

        WarnOfOverlaps(job);
    }

    public Grid Grid { get; }

    public string[] Names => field ??= Array.ConvertAll(All, zone => zone.Name);

    /// <summary>It is known once the zones have been measured.</summary>
    public bool MissTheRaster { get; private set; }

    public bool Overlap { get; private set; }

    /// <summary>This field names the zones. It is null if there is none.</summary>
    public string? NameField { get; }

    internal Zone[] All { get; }

    /// <summary>Each zone covers so many pixels, with or without data. A scan finds them.</summary>
    internal double[] PixelsOnGrid { get; set; } = [];

    /// <summary>Lists the zones that hold a pixel's centre.</summary>
    public IEnumerable<int> At((int Column, int Row) pixel)
    {
        var window = new Window(pixel.Column, pixel.Row, 1, 1);
        var near = byTile[tiling.IndexOf(pixel.Column, pixel.Row)];
        return near.Where(zone => All[zone].Polygons.Any(polygon => polygon.Runs(window).Any()));
    }

    /// <summary>Gives a zone's row of a table, which begins with its name and its id. Its polygons are in the grid's CRS.</summary>
    public NewFeature Row(int zone, IEnumerable<object?> values, bool withPolygons)
    {
        Vertices Placed(Vertices ring)
        {
            var places = ring.X.Zip(ring.Y, Grid.Place).ToArray();
            return new Vertices(Array.ConvertAll(places, place => place.X), Array.ConvertAll(places, place => place.Y));
        }

        var polygons = All[zone].Polygons.Where(polygon => withPolygons && double.IsFinite(polygon.Area));
        return new NewFeature([], [All[zone].Name, All[zone].Id, .. values])
        {
            Shape = new Shape([], [.. polygons.Select(polygon => Array.ConvertAll(polygon.Rings, Placed))]),
        };
    }

    /// <summary>Gives the share of each zone that has data, and warns of those that lack some.</summary>
    /// <param name="pixels">So many pixels of each zone have data.</param>
    internal double[] CheckCover(double[] pixels, Job job)
    {
        // A zone's invalid polygons may overlap, so their areas count only where the zone reaches beyond the grid.
        double SizeOf(int zone)
        {
            var polygons = Array.FindAll(All[zone].Polygons, polygon => double.IsFinite(polygon.Area));
            bool isWithin = polygons.All(polygon =>
                polygon.BoundsIn(Grid.Bounds.Grow(1)) == polygon.BoundsIn(Grid.Bounds)
            );
            return isWithin ? PixelsOnGrid[zone] : polygons.Sum(polygon => polygon.Area);
        }

        double[] shares =
        [
            .. pixels.Select((withData, zone) => withData > 0 ? Math.Min(1, withData / SizeOf(zone)) : 0),
        ];
        MissTheRaster = shares.All(share => share == 0);
        string[] missed = [.. Names.Where((_, zone) => shares[zone] == 0)];
        string[] partly =
        [
            .. Names
                .Zip(shares)
                .Where(zone => zone.Second is > 0 and < MostlyCovered)
                .Select(zone => $"'{zone.First}' {zone.Second:0%}"),
        ];
        if (MissTheRaster)
        {
            job.Suspect(
                $"No zone of '{source.Name}' lies on the raster; check that they cover the same place, and the CRS of both."
            );
        }
        else if (missed.Length > 0)
        {
            job.Warn(
                $"The raster misses {Phrase.Count(missed.Length, "zone")}, or is nodata there: {Phrase.Quoted(missed)}."
            );
        }

        if (partly.Length > 0)
        {
            job.Warn(
                $"The raster covers only a part of {Phrase.Count(partly.Length, "zone")}, and the figures are for that part: {Phrase.List(partly)}."
            );
        }

        return shares;
    }

    private static bool HasName(VectorFeature feature) =>
        feature.Values is [var name] && !string.IsNullOrWhiteSpace(name);

    private static string NameOf(VectorFeature feature) =>
        HasName(feature) ? feature.Values[0].Trim() : $"feature {feature.Id}";

    private static int FindNameField(string[] fields, Job job)
    {
        // Layers of boundaries list the country's name first, and the smallest district's last.
        int field = Array.FindIndex(fields, name => name.Equals("name", StringComparison.OrdinalIgnoreCase));
        if (field < 0)
        {
            field = Array.FindLastIndex(fields, name => name.StartsWith("name", StringComparison.OrdinalIgnoreCase));
        }

        if (field >= 0)
        {
            job.Assume($"The zones are named by the field '{fields[field]}'.");
        }

        return field;
    }

    private Zone ZoneOf(IGrouping<string, VectorFeature> features)
    {
        var shape = Shape.Together(features.Select(feature => feature.Shape));
        PixelPolygon[] polygons = [.. (shape.Polygons.Count > 1 ? PolygonUnion.Of(shape) : shape).PixelPolygons()];
        var bounds = polygons.Select(polygon => polygon.BoundsIn(Grid.Bounds)).Where(window => !window.IsEmpty);
        return new Zone(
            features.Key,
            features.First().Id,
            polygons,
            bounds.DefaultIfEmpty().Aggregate((one, other) => one.Union(other))
        );
    }

    /// <summary>Zones that together cover more than a whole pixel must overlap. The slivers along a shared border do not count.</summary>
    private void WarnOfOverlaps(Job job)
    {
        const float MoreThanAPixel = 1.25f;

        HashSet<int> OverlappingIn(IGrouping<int, int> zones)
        {
            var (tile, cover, found) = (tiling[zones.Key], new PolygonCover(), new HashSet<int>());
            var owners = ArrayPool<(int Zone, float Covered)>.Shared.Rent(tile.Pixels);
            Array.Clear(owners);
            foreach (int zone in zones)
            {
                var window = All[zone].Bounds.Intersect(tile);
                var shares = cover.Of(All[zone].Touching(window), window);
                for (int row = 0; row < window.Height; row++)
                {
                    var line = owners.AsSpan(tile.IndexOf(window.X, window.Y + row), window.Width);
                    for (int column = 0; column < line.Length; column++)
                    {
                        float share = shares[(row * window.Width) + column];
                        var (owner, covered) = line[column];
                        if (share > 0 && covered + share > MoreThanAPixel)
                        {
                            found.Add(owner);
                            found.Add(zone);
                        }

                        line[column] = (share > covered ? zone : owner, covered + share);
                    }
                }
            }

            ArrayPool<(int Zone, float Covered)>.Shared.Return(owners);
            return found;
        }

        var crowded = byTile.Where(zones => zones.Count() > 1).ToArray();
        var overlapping = job.Silent()
            .Map(crowded.Length, index => OverlappingIn(crowded[index]))
            .SelectMany(zones => zones);
        string[] names = [.. overlapping.Distinct().Order().Select(zone => Names[zone])];
        Overlap = names.Length > 0;
        if (Overlap)
        {
            job.Warn(
                $"{Phrase.Count(names.Length, "zone")} overlap, and their shared ground counts for each: {Phrase.Quoted(names)}."
            );
        }
    }
}
