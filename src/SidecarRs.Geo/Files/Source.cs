using System.Text;
using System.Text.RegularExpressions;

namespace SidecarRs.Geo.Files;

/// <summary>Says where the coordinates of a table are.</summary>
/// <param name="IsBinding">If this is false, a table that they do not fit is read without them.</param>
public sealed record PlaceHints(string? XField, string? YField, string? Crs, bool IsBinding);

/// <summary>A file to read, with the parameter that named it, so that a fault anywhere can name it too.</summary>
/// <param name="Location">
/// A path, which may end as QGIS's layer sources do: |layername=..., |subset=..., |encoding=... or |crs=...
/// </param>
public sealed partial record Source(string Parameter, string Location)
{
    internal const int LargestWholeFile = 1000 << 20;

    static Source() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    /// <summary>It is null where the job may read whatever its user may.</summary>
    public Confinement? Confinement { get; init; }

    /// <summary>The job's outputs, which must be none of the files that this source leads to.</summary>
    public OutputPaths? Outputs { get; init; }

    public PlaceHints? Places { get; init; }

    public string Path => OptionSeparator().Split(Location)[0];

    /// <summary>The name leaves out the query of a URL, which may hold a key.</summary>
    public string Name => System.IO.Path.GetFileName(System.IO.Path.TrimEndingDirectorySeparator(PathWithoutQuery));

    /// <summary>The location for reports and metadata, which get published. A URL loses its query, which may hold a key.</summary>
    public string PublicLocation => IsRemote ? WithoutKeys(UrlQuery().Replace(Location, "")) : Location;

    public string Extension => System.IO.Path.GetExtension(Name).ToLowerInvariant();

    /// <summary>It is read over a network, so every byte counts.</summary>
    public bool IsRemote => Remote().IsMatch(Path);

    /// <summary>Whether it is a path on a disk, rather than a URL, a member of an archive or another name of GDAL's.</summary>
    public bool IsPlainPath => !NameForGdal().IsMatch(Path);

    /// <summary>The path of the archive that it was found in, if any.</summary>
    internal string? Archive { get; init; }

    /// <summary>Left to itself, GDAL would download all of a URL first.</summary>
    internal string GdalPath =>
        !Url().IsMatch(Path) ? Path
        : SignedCollection is { } collection
            ? $"/vsicurl?list_dir=no&pc_url_signing=yes&pc_collection={Uri.EscapeDataString(collection)}&url={Uri.EscapeDataString(Path)}"
        : "/vsicurl/" + Path;

    /// <summary>It is a file of this collection of the Planetary Computer, for which GDAL fetches a signature and renews it.</summary>
    internal string? SignedCollection { get; init; }

    /// <summary>A catalogue's item names this file, and gives its scale and nodata.</summary>
    internal bool IsAsset { get; init; }

    /// <summary>The CRS of its coordinates, as the user gave it.</summary>
    public string? CrsText => Option("crs") ?? (Places is { IsBinding: true } ? Places.Crs : null);

    public string? LayerName => Option("layername");

    public string? Colours => Option("colours");

    public string? ClassNames => Option("names");

    /// <summary>This chooses one map of a file that holds several, by its number or its name.</summary>
    public string? MapBand => Option("band");

    public string? Filter => Option("subset");

    public Encoding? TextEncoding
    {
        get
        {
            string? name = Option("encoding");
            if (name is null)
            {
                return null;
            }

            try
            {
                return Encoding.GetEncoding(name, EncoderFallback.ExceptionFallback, DecoderFallback.ExceptionFallback);
            }
            catch (Exception unknown) when (unknown is ArgumentException or NotSupportedException)
            {
                throw Fault($"there is no encoding '{name}'; use a name such as utf-8, windows-1252 or windows-1256.");
            }
        }
    }

    /// <summary>A member of an archive keeps its name, which follows the archive's address.</summary>
    private string PathWithoutQuery => IsRemote && Archive is null ? Path.Split('?')[0] : Path;

    public InputException Fault(string problem) => new(Parameter, WithoutKeys(WithoutOwnQuery(problem)));

    /// <summary>Another file, by its path from this one's folder.</summary>
    internal Source Beside(string relativePath)
    {
        if (IsPlainPath)
        {
            return this with { Location = System.IO.Path.Join(System.IO.Path.GetDirectoryName(Path), relativePath) };
        }

        string path = PathWithoutQuery;
        return this with { Location = path[..(path.LastIndexOf('/') + 1)] + relativePath };
    }

    /// <param name="expected">What it should have been: "a raster".</param>
    internal InputException Unreadable(string expected, string cause)
    {
        if (IsPlainPath && IsAbsent())
        {
            return Fault($"'{Path}' does not exist; check the path.");
        }

        string remedy = IsRemote
            ? "check the address and the connection, and run the tool again"
            : "check that it is the right file, and complete";
        return Fault($"'{Name}' cannot be read as {expected} ({cause.TrimEnd('.')}); {remedy}.");
    }

    internal InputException TooLarge() =>
        Fault(
            $"'{Name}' holds more than {LargestWholeFile >> 20:N0} MB, which is the limit; "
                + "check that it is the right file, or give a part of it."
        );

    internal InputException UnknownEncoding() =>
        Fault(
            $"the text in '{Name}' is not UTF-8 and the file does not say what it is; "
                + $"save it as UTF-8, or add its code page to the path, as in '{Name}|encoding=windows-1252'."
        );

    /// <summary>GDAL also quotes a file's name with its query, but without the rest of its address.</summary>
    private string WithoutOwnQuery(string text) =>
        UrlQuery().Match(Location) is { Length: > 1 } query ? text.Replace(query.Value, "") : text;

    /// <summary>GDAL's messages quote whole addresses, with their queries and passwords.</summary>
    private static string WithoutKeys(string text) => KeyInText().Replace(text, "");

    /// <summary>Path.Exists would also deny a file in a folder that may not be read.</summary>
    private bool IsAbsent()
    {
        try
        {
            File.GetAttributes(Path);
            return false;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return failure is not UnauthorizedAccessException;
        }
    }

    private string? Option(string key)
    {
        string prefix = key + "=";
        string[] options = OptionSeparator().Split(Location)[1..];
        string? option = Array.Find(options, text => text.StartsWith(prefix, StringComparison.Ordinal));
        return option?[prefix.Length..];
    }

    [GeneratedRegex(@"(?<=https?://[^?]*)\?[^|}""]*", RegexOptions.IgnoreCase)]
    private static partial Regex UrlQuery();

    [GeneratedRegex(@"(?<=https?://[^\s?]*)\?[^\s|}'""`]*|(?<=https?://)[^\s/@]*@", RegexOptions.IgnoreCase)]
    private static partial Regex KeyInText();

    [GeneratedRegex("^https?://", RegexOptions.IgnoreCase)]
    private static partial Regex Url();

    [GeneratedRegex("https?://|/vsi(curl|s3|gs|az|adls|oss|swift|webhdfs)", RegexOptions.IgnoreCase)]
    private static partial Regex Remote();

    // /vsizip/..., https://... or NETCDF:..., but neither a drive such as C: nor a file's name with a time in it.
    [GeneratedRegex("^(/vsi[a-z0-9_]+[/?]|[a-zA-Z]{2,}://|[A-Z][A-Z0-9_]+:(?![0-9][0-9][:.]))")]
    private static partial Regex NameForGdal();

    // Only a bar before a known key counts, since a path or a filter may hold bars too.
    [GeneratedRegex(@"\|(?=(?:layername|subset|encoding|crs|colours|names|band)=)")]
    private static partial Regex OptionSeparator();
}
