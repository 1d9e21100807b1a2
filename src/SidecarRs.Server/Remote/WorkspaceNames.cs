using System.Text.RegularExpressions;

namespace SidecarRs.Server.Remote;

/// <summary>Names local files for a workspace, which has no folders. Side files go by the stem, so each file gets one of its own.</summary>
internal sealed partial class WorkspaceNames
{
    private readonly HashSet<string> stems = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>The other files that make up a data set. Overviews and styles are not needed.</summary>
    public static IEnumerable<string> Companions(string path)
    {
        string name = Path.GetFileName(path);
        string[] neighbours = Directory.GetFiles(Path.GetDirectoryName(Path.GetFullPath(path))!);

        // A STAC item names its assets.
        string item = name.EndsWith(".json", StringComparison.OrdinalIgnoreCase)
            ? File.ReadAllText(path).Replace("\"./", "\"")
            : "";
        bool IsNeeded(string other) =>
            IsCompanion(other, name) || (other != name && item.Contains($"\"{other}\"", StringComparison.Ordinal));
        return neighbours.Where(other => IsNeeded(Path.GetFileName(other))).Order(StringComparer.Ordinal);
    }

    /// <summary>What a side file is called once its main file has another name.</summary>
    public static string Beside(string newMain, string main, string side)
    {
        string stem = Path.GetFileNameWithoutExtension(main);
        string name = Path.GetFileName(side);
        if (!name.StartsWith(stem, StringComparison.Ordinal))
        {
            return name;
        }

        return Path.GetFileNameWithoutExtension(newMain) + name[stem.Length..];
    }

    public string Add(string path)
    {
        string stem = Forbidden().Replace(Path.GetFileNameWithoutExtension(path), "_");
        while (!stems.Add(stem))
        {
            stem += "_";
        }

        return stem + Path.GetExtension(path);
    }

    private static bool IsCompanion(string other, string main)
    {
        if (other == main)
        {
            return false;
        }

        string stem = Path.GetFileNameWithoutExtension(main);
        if (ProductMetadata().Match(stem) is { Success: true } product)
        {
            // A product's bands share all of the name but its ending.
            return other.StartsWith(product.Groups["scene"].Value, StringComparison.Ordinal)
                && ProductImage().IsMatch(other);
        }

        if (!other.StartsWith(stem, StringComparison.Ordinal))
        {
            return false;
        }

        // A side file's ending follows either the whole name (a.tif.aux.xml) or the stem (a.tfw).
        string ending = other.StartsWith(main, StringComparison.Ordinal) ? other[main.Length..] : other[stem.Length..];
        return Path.GetExtension(main).ToLowerInvariant() switch
        {
            ".hdr" => EnviData().IsMatch(ending),
            ".shp" => ShapefilePart().IsMatch(ending),
            ".gpkg" => Journal().IsMatch(ending),
            ".csv" or ".xlsx" or ".srsmodel" or ".srsfeatures" => false,
            _ => RasterSide().IsMatch(ending),
        };
    }

    [GeneratedRegex(@"^\.|^$|[:<>\\]")]
    private static partial Regex Forbidden();

    [GeneratedRegex(@"^(\.(sli|bsq|bil|bip|dat|img|raw))?$", RegexOptions.IgnoreCase)]
    private static partial Regex EnviData();

    [GeneratedRegex("^(?<scene>.*_)MTL(_L1[A-Z]+)?$|^(?<scene>ENMAP.*-)METADATA$", RegexOptions.IgnoreCase)]
    private static partial Regex ProductMetadata();

    [GeneratedRegex(@"\.(tiff?|bsq|bil|bip|hdr)$", RegexOptions.IgnoreCase)]
    private static partial Regex ProductImage();

    [GeneratedRegex(@"^\.(shx|dbf|prj|cpg)$", RegexOptions.IgnoreCase)]
    private static partial Regex ShapefilePart();

    [GeneratedRegex("^-wal$")]
    private static partial Regex Journal();

    [GeneratedRegex(@"^\.(aux\.xml|hdr|tfw|j2w|wld|msk|vat\.dbf|vat\.cpg)$", RegexOptions.IgnoreCase)]
    private static partial Regex RasterSide();
}
