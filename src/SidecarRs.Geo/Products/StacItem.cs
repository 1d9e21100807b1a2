using System.Text.Json;
using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Series;

namespace SidecarRs.Geo.Products;

/// <summary>One band of a STAC asset. Version 1.0 spreads its facts over two lists; 1.1 has one, or puts them in the asset.</summary>
/// <param name="Places">These say where to look for a fact, the most particular first.</param>
internal sealed record StacBand(string Asset, Source File, int Number, JsonElement[] Places)
{
    public string? Text(params string[] keys) => Find(keys, JsonValueKind.String)?.GetString();

    public double? Value(params string[] keys) =>
        Find(keys, JsonValueKind.Number) is { } number
        && number.TryGetDouble(out double value)
        && double.IsFinite(value)
            ? value
            : null;

    private JsonElement? Find(string[] keys, JsonValueKind kind) =>
        Places
            .SelectMany(place => keys.Select(key => StacItem.Member(place, key, kind)))
            .FirstOrDefault(found => found is not null);
}

/// <summary>The JSON of a STAC item. Whatever is absent or of another type than the standard says counts as not there.</summary>
internal sealed class StacItem
{
    public const string SoughtExtentKey = "sidecar_rs:extent";

    private const int MostBytes = 256 << 20;

    private static readonly string[] PictureRoles = ["visual", "overview", "thumbnail"];

    private readonly Source source;
    private readonly JsonElement item;

    private StacItem(Source source, JsonElement item)
    {
        this.source = source;
        this.item = item;
    }

    public Source Source => source;

    public string Id => TextOf(item, "id");

    /// <summary>The search that found it was for this rectangle of longitudes and latitudes.</summary>
    public double[]? SoughtExtent { get; private init; }

    /// <summary>The address asks a STAC API for a list of items.</summary>
    public static bool IsSearch(Source source) =>
        source.IsRemote
        && source.Archive is null
        && source.Name is "search" or "items"
        && source.Path.StartsWith("http", StringComparison.OrdinalIgnoreCase);

    /// <summary>Reads one item, or the answers to a search. Of those, the source may name one.</summary>
    public static StacItem[] AllIn(Source source, Job job)
    {
        var root = IsSearch(source) ? Search(source, job) : Parse(source);
        bool isList =
            root.ValueKind == JsonValueKind.Array || Member(root, "features", JsonValueKind.Array) is not null;
        JsonElement[] found =
            root.ValueKind == JsonValueKind.Array ? [.. root.EnumerateArray()] : ListOf(root, "features");
        double[] sought =
        [
            .. ListOf(root, SoughtExtentKey)
                .Where(edge => edge.ValueKind == JsonValueKind.Number)
                .Select(edge => edge.GetDouble()),
        ];
        StacItem[] items = Array.ConvertAll(isList ? found : [root], one => new StacItem(source, one)
        {
            SoughtExtent = sought.Length == 4 ? sought : null,
        });
        if (items.Length == 0)
        {
            throw source.Fault(
                $"'{source.Name}' holds no item, since the search found nothing; search another place or more days."
            );
        }

        if (items.Length == 1 || source.LayerName is null)
        {
            return items;
        }

        return [Array.Find(items, one => one.Id == source.LayerName) ?? throw NotJustOne(items)];
    }

    public static InputException NotJustOne(StacItem[] items)
    {
        string name = items[0].source.Name;
        return items[0]
            .source.Fault(
                $"'{name}' holds {items.Length} items: {Phrase.Quoted(items.Select(one => one.Id))}; choose one of them, as in '{name}|layername={items[0].Id}'."
            );
    }

    public DateTime? Date => Dates.First(Property("datetime")) ?? Dates.First(Property("start_datetime"));

    public static JsonElement? Member(JsonElement? parent, string key, JsonValueKind kind) =>
        parent is { ValueKind: JsonValueKind.Object } known
        && known.TryGetProperty(key, out var member)
        && member.ValueKind == kind
            ? member
            : null;

    /// <summary>Gives a property as text, whatever its type. It is empty if there is none.</summary>
    public string Property(string key) =>
        Member(item, "properties", JsonValueKind.Object) is { } properties
        && properties.TryGetProperty(key, out var value)
            ? value.ToString()
            : "";

    public double? Number(string key) =>
        double.TryParse(Property(key), out double value) && double.IsFinite(value) ? value : null;

    /// <summary>Lists the corners of its footprint, ring after ring.</summary>
    public (double Longitude, double Latitude)[] Footprint()
    {
        static IEnumerable<(double, double)> Corners(JsonElement list)
        {
            JsonElement[] members = list.ValueKind == JsonValueKind.Array ? [.. list.EnumerateArray()] : [];
            return members is [{ ValueKind: JsonValueKind.Number } x, { ValueKind: JsonValueKind.Number } y, ..]
                ? [(x.GetDouble(), y.GetDouble())]
                : members.SelectMany(Corners);
        }

        return Member(Member(item, "geometry", JsonValueKind.Object), "coordinates", JsonValueKind.Array) is { } rings
            ? [.. Corners(rings)]
            : [];
    }

    /// <summary>Lists the bands of every asset that is a raster of data, in the item's order.</summary>
    public List<StacBand> Bands()
    {
        var bands = new List<StacBand>();
        if (Member(item, "assets", JsonValueKind.Object) is not { } assets)
        {
            return bands;
        }

        foreach (var asset in assets.EnumerateObject().Where(asset => IsData(asset.Value)))
        {
            var file = Locate(TextOf(asset.Value, "href")) with { IsAsset = true };
            JsonElement[][] lists =
            [
                ListOf(asset.Value, "bands"),
                ListOf(asset.Value, "eo:bands"),
                ListOf(asset.Value, "raster:bands"),
            ];
            for (int index = 0; index < Math.Max(1, lists.Max(list => list.Length)); index++)
            {
                JsonElement[] places = [.. lists.SelectMany(list => list.Skip(index).Take(1)), asset.Value];
                bands.Add(new StacBand(asset.Name, file, index + 1, places));
            }
        }

        return bands;
    }

    private static string TextOf(JsonElement parent, string key) =>
        Member(parent, key, JsonValueKind.String)?.GetString() ?? "";

    private static JsonElement[] ListOf(JsonElement parent, string key) =>
        Member(parent, key, JsonValueKind.Array) is { } list ? [.. list.EnumerateArray()] : [];

    private static bool IsData(JsonElement asset)
    {
        string type = TextOf(asset, "type");
        string href = TextOf(asset, "href");
        bool isRaster =
            type.Contains("tiff", StringComparison.Ordinal)
            || type.Contains("jp2", StringComparison.Ordinal)
            || (type.Length == 0 && Archives.IsRasterName(new Source("", href)));
        bool isPicture =
            ListOf(asset, "roles").Any(role => PictureRoles.Contains(role.ToString()))
            || href.Contains("TCI", StringComparison.Ordinal);
        return isRaster && !isPicture && href.Length > 0 && !href.Contains('\0');
    }

    private static JsonElement Parse(Source source)
    {
        try
        {
            using var reader = new StreamReader(new MemoryStream(source.ReadStart(MostBytes)));
            return JsonElement.Parse(reader.ReadToEnd());
        }
        catch (JsonException)
        {
            throw source.Fault($"'{source.Name}' is cut short or garbled; download it again.");
        }
    }

    private static JsonElement Search(Source source, Job job)
    {
        using var client = new StacClient(source, job.MessagesOnly());
        return JsonElement.Parse(new System.Text.Json.Nodes.JsonArray([.. client.ReadAll()]).ToJsonString());
    }

    /// <summary>A copy of the Planetary Computer's files needs no signature, unless GDAL has been told of another service for them.</summary>
    private bool NeedsSignature(string href)
    {
        var links = ListOf(item, "links").Select(link => TextOf(link, "href"));
        bool isItsItem = links.Any(link =>
            link.StartsWith("https://planetarycomputer.microsoft.com/", StringComparison.Ordinal)
        );
        bool isOnAzure = href.Contains(".blob.core.windows.net/", StringComparison.Ordinal);
        return isItsItem
            && !href.Contains('?')
            && (isOnAzure || Environment.GetEnvironmentVariable("VSICURL_PC_SAS_TOKEN_URL") is not null);
    }

    /// <summary>An item may name files and addresses, but none of GDAL's other sources, and one from afar no file here.</summary>
    private Source Locate(string href)
    {
        if (href.StartsWith("s3://", StringComparison.Ordinal))
        {
            return source with { Location = "/vsis3/" + href["s3://".Length..], Archive = null };
        }

        if (
            href.StartsWith("http://", StringComparison.Ordinal)
            || href.StartsWith("https://", StringComparison.Ordinal)
        )
        {
            return source with
            {
                Location = href,
                Archive = null,
                SignedCollection = NeedsSignature(href) ? TextOf(item, "collection") : null,
            };
        }

        if (!source.IsPlainPath)
        {
            return source.Beside(href.StartsWith("./", StringComparison.Ordinal) ? href[2..] : href);
        }

        string path =
            Uri.TryCreate(href, UriKind.Absolute, out var uri)
            && uri.Scheme == "file"
            && href.StartsWith("file:", StringComparison.Ordinal)
                ? uri.LocalPath
                : href;
        return source with { Location = Path.GetFullPath(path, Path.GetDirectoryName(Path.GetFullPath(source.Path))!) };
    }
}
