using System.Text.Json;
using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Products;

namespace SidecarRs.Geo.Kinds;

/// <summary>Reads what a raster, a list of items or a feature set of ours remembers of the steps that made it.</summary>
public static class StoredHistory
{
    /// <summary>A JSON file of ours keeps it in this member.</summary>
    public const string Member = "history";

    /// <summary>It gives none for any other file. What cannot be read is left to the tool, which says why.</summary>
    public static History Of(Source source)
    {
        try
        {
            if (source.IsPlainPath && Directory.Exists(source.Path))
            {
                var rasters = Directory.GetFiles(source.Path, "*.tif").Order(StringComparer.Ordinal);
                return rasters
                    .Select(path => Of(source with { Location = path }))
                    .Aggregate(History.None, (all, one) => all.Joined(one));
            }

            return History.Parse(source.IsPlainPath && File.Exists(source.Path) ? TextOf(source) : "");
        }
        catch (Exception failure)
            when (failure is InputException or JsonException or IOException or UnauthorizedAccessException)
        {
            return History.None;
        }
    }

    private static string TextOf(Source source)
    {
        const int LongestJson = 100 << 20;
        if (source.Extension is ".tif" or ".tiff")
        {
            using var dataset = GdalConfinement.Open(source, Native.OpenRaster);
            return dataset.IsInvalid
                ? ""
                : Native.Text(Native.GDALGetMetadataItem(dataset, Provenance.HistoryKey, domain: null));
        }

        if (source.Extension is not (".json" or ".srsfeatures") || new FileInfo(source.Path).Length > LongestJson)
        {
            return "";
        }

        using var stream = source.OpenStream();
        using var json = JsonDocument.Parse(stream);
        return StacItem.Member(json.RootElement, Member, JsonValueKind.String)?.GetString() ?? "";
    }
}
