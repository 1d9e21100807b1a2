using System.Text.Json;
using System.Text.Json.Nodes;
using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Kinds;
using SidecarRs.Geo.Products;
using SidecarRs.Geo.Series;

namespace SidecarRs.Geo.Composites;

/// <param name="CloudShare">This is the catalogue's figure for the whole scene, as a fraction.</param>
public sealed record FoundItem(string Id, DateTime? Date, double? CloudShare)
{
    internal JsonObject Json { get; init; } = [];

    /// <summary>Its rasters are offered only through Amazon's S3 protocol.</summary>
    public bool IsOnAmazon
    {
        get
        {
            var files = (Json["assets"] as JsonObject ?? []).Select(asset => new Source(
                "",
                $"{(asset.Value as JsonObject)?["href"]}"
            ));
            Source[] rasters = [.. files.Where(Archives.IsRasterName)];
            return rasters.Length > 0 && rasters.All(file => file.Path.StartsWith("s3://", StringComparison.Ordinal));
        }
    }
}

/// <summary>A search of a catalogue for a place and some days.</summary>
/// <param name="Extent">This is west, south, east and north, in degrees.</param>
/// <param name="End">This day is included.</param>
public sealed record ImageSearch(
    KnownCatalogue Catalogue,
    string[] Collections,
    double[] Extent,
    DateTime Start,
    DateTime End
)
{
    private const int ItemsPerPage = 100;

    /// <returns>The items in order of time.</returns>
    public FoundItem[] Run(string parameter, Job job)
    {
        // An address may end with a key of its own.
        string[] parts = Catalogue.Address.Split('?', 2);
        string root = parts[0].TrimEnd('/');
        string[] query =
        [
            .. parts[1..],
            $"collections={string.Join(',', Collections.Select(Uri.EscapeDataString))}",
            $"bbox={string.Join(',', Extent)}",
            $"datetime={Dates.Format(Start)}T00:00:00Z/{Dates.Format(End)}T23:59:59Z",
            $"limit={ItemsPerPage}",
        ];
        string address = root.EndsWith("/search", StringComparison.Ordinal) ? root : $"{root}/search";
        using var client = new StacClient(new Source(parameter, $"{address}?{string.Join('&', query)}"), job);
        return
        [
            .. client
                .ReadAll()
                .Select(Describe)
                .OrderBy(item => item.Date)
                .ThenBy(item => item.Id, StringComparer.Ordinal),
        ];
    }

    /// <summary>Writes a GeoJSON collection, which also remembers the place.</summary>
    public void WriteItems(FoundItem[] items, Destination destination)
    {
        var collection = new JsonObject
        {
            ["type"] = "FeatureCollection",
            [StacItem.SoughtExtentKey] = new JsonArray([.. Extent.Select(edge => (JsonNode)edge)]),
            [StoredHistory.Member] = destination.Provenance.History().ToText(),
            ["features"] = new JsonArray([.. items.Select(item => item.Json.DeepClone())]),
        };
        destination.Write(stream =>
        {
            using var writer = new Utf8JsonWriter(stream);
            collection.WriteTo(writer);
        });
    }

    public static void WriteFootprints(FoundItem[] items, Destination destination)
    {
        using var writer = GeoPackageWriter.ForPolygons(destination, Wgs84.Crs, ["id", "date", "cloud"], ["", "", 0.0]);
        foreach (var item in items)
        {
            writer.Add(
                FootprintOf(item.Json["geometry"] as JsonObject),
                [item.Id, item.Date is { } date ? Dates.Format(date) : null, item.CloudShare]
            );
        }

        writer.Complete();
    }

    private static FoundItem Describe(JsonObject item)
    {
        var properties = item["properties"] as JsonObject ?? [];
        var date = Dates.First($"{properties["datetime"]}") ?? Dates.First($"{properties["start_datetime"]}");
        double? clouds =
            double.TryParse($"{properties["eo:cloud_cover"]}", out double percent) && percent >= 0
                ? percent / 100
                : null;
        return new FoundItem($"{item["id"]}", date, clouds) { Json = item };
    }

    private static Shape FootprintOf(JsonObject? geometry)
    {
        static IEnumerable<JsonArray> Lists(JsonNode? list) => (list as JsonArray ?? []).OfType<JsonArray>();
        static Vertices Ring(JsonArray ring)
        {
            double[] Axis(int axis) =>
                [
                    .. Lists(ring)
                        .Select(place =>
                            double.TryParse($"{place.ElementAtOrDefault(axis)}", out double number)
                                ? number
                                : double.NaN
                        ),
                ];
            return new Vertices(Axis(0), Axis(1));
        }

        var coordinates = geometry?["coordinates"] as JsonArray ?? [];
        var polygons = $"{geometry?["type"]}" switch
        {
            "Polygon" => [coordinates],
            "MultiPolygon" => Lists(coordinates),
            _ => [],
        };
        return new Shape([], [.. polygons.Select(rings => Lists(rings).Select(Ring).ToArray())]);
    }
}
