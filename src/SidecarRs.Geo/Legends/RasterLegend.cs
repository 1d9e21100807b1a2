using System.Text.Json;
using System.Text.Json.Serialization;
using SidecarRs.Geo.Gdal;

namespace SidecarRs.Geo.Legends;

/// <summary>
/// Keeps a legend inside its raster, where the next step of a model finds it. Colour tables and category names
/// cannot hold negative or large codes, and the names live in a side file, so the whole legend is metadata as well.
/// </summary>
internal static class RasterLegend
{
    private const string MetadataName = "SIDECAR_RS_LEGEND";

    private static readonly JsonSerializerOptions Format = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    public static void Write(GeoTiffWriter file, Legend legend, bool hasPalette)
    {
        file.SetMetadata(MetadataName, JsonSerializer.Serialize(Store(legend), Format));
        if (hasPalette)
        {
            file.SetPalette([.. legend.Classes.Select(ToPaletteEntry)]);
        }
    }

    public static bool IsIn(RasterFile file) =>
        IsOurs(file) || file.CategoryNames.Length > 0 || (file.Bands.Count == 1 && ForeignLegend.Read(file).Count > 0);

    public static bool IsOurs(RasterFile file) => file.Metadata(MetadataName).Length > 0;

    /// <summary>The stored legend, and for any other code the name and colour that another program has left.</summary>
    /// <param name="codes">These codes occur in the raster.</param>
    public static Legend Read(RasterFile file, long[] codes)
    {
        var stored = Parse(file.Metadata(MetadataName)) ?? new StoredLegend([], CodesAreInvented: false);
        var foreign = ForeignLegend.Read(file);
        DraftClass Draft(long code)
        {
            var known = foreign.GetValueOrDefault(code, new DraftClass(code, $"{code}"));
            return file.ColourOf(code) is var (red, green, blue)
                ? known with
                {
                    Colour = new Colour(red, green, blue),
                }
                : known;
        }

        var classes = Drafts(stored).Concat(codes.Select(Draft)).DistinctBy(draft => draft.Code);
        var legend = Legend.Of(classes, stored.CodesAreInvented);
        if (stored.Parts is { Classes.Length: > 0 } parts)
        {
            legend = legend with { Parts = Legend.Of(Drafts(parts), parts.CodesAreInvented) };
        }

        return legend;
    }

    private static PaletteEntry ToPaletteEntry(LegendClass entry) =>
        new((int)entry.Code, entry.Name, entry.Colour.Red, entry.Colour.Green, entry.Colour.Blue);

    /// <summary>The table from which ArcGIS and ERDAS take the names.</summary>
    /// <param name="pixels">These count the pixels of each class.</param>
    public static AttributeTable ToTable(Legend legend, long[] pixels)
    {
        AttributeColumn Column(string name, ColumnUsage usage, Func<LegendClass, object> cell) =>
            new(name, usage, [.. legend.Classes.Select(entry => $"{cell(entry)}")]);

        return new AttributeTable([
            Column("Value", ColumnUsage.Value, entry => entry.Code),
            new AttributeColumn("Count", ColumnUsage.PixelCount, Array.ConvertAll(pixels, count => $"{count}")),
            Column("Class_Name", ColumnUsage.Name, entry => Phrase.Printable(entry.Name)),
            Column("Red", ColumnUsage.Red, entry => entry.Colour.Red),
            Column("Green", ColumnUsage.Green, entry => entry.Colour.Green),
            Column("Blue", ColumnUsage.Blue, entry => entry.Colour.Blue),
        ]);
    }

    private static IEnumerable<DraftClass> Drafts(StoredLegend stored) =>
        stored.Classes.Select(entry => new DraftClass(
            entry.Code,
            entry.Name,
            entry.Rgb is int rgb ? Colour.FromRgb(rgb) : null,
            entry.Rank
        ));

    private static StoredLegend Store(Legend legend)
    {
        var classes = legend.Classes.Select(entry => new StoredClass(
            entry.Code,
            entry.Name,
            entry.Colour.Rgb,
            entry.Rank
        ));
        var parts = legend.Parts is null ? null : Store(legend.Parts);
        return new StoredLegend([.. classes], legend.CodesAreInvented, parts);
    }

    private static StoredLegend? Parse(string json)
    {
        if (json.Length == 0)
        {
            return null;
        }

        try
        {
            return JsonSerializer.Deserialize<StoredLegend>(json, Format);
        }
        catch (JsonException)
        {
            // Another program mangled it; the colour table and category names remain.
            return null;
        }
    }

    private sealed record StoredLegend(StoredClass[] Classes, bool CodesAreInvented, StoredLegend? Parts = null);

    private readonly record struct StoredClass(
        long Code,
        string Name,
        int? Rgb,
        [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)] int Rank = 0
    );
}
