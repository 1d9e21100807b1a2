using System.Text;
using System.Text.RegularExpressions;

namespace SidecarRs.Geo.Gdal;

/// <summary>The text of a .hdr file, for what GDAL does not read: spectral libraries, and lines that are very long.</summary>
internal sealed partial class EnviHeader(Source source)
{
    private const int MostBytes = 16 << 20;

    private static readonly string[] DataEndings =
    [
        "",
        ".sli",
        ".bsq",
        ".bil",
        ".bip",
        ".dat",
        ".img",
        ".raw",
        ".bin",
        ".l1r",
    ];

    private readonly Dictionary<string, string> values = Parse(source);

    /// <summary>Gives a key's value, which is empty if the header lacks the key.</summary>
    public string this[string key] => values.GetValueOrDefault(key, "");

    public static bool IsHeader(Source source) => source.Path.EndsWith(".hdr", StringComparison.OrdinalIgnoreCase);

    /// <summary>The header and the data that either file stands for; null if there is no such pair.</summary>
    public static (Source Header, Source Data)? Find(Source source)
    {
        string stem = Path.GetFileNameWithoutExtension(source.Name);
        if (IsHeader(source))
        {
            return FirstBeside(source, stem, DataEndings) is { } data ? (source, data) : null;
        }

        var header = FirstBeside(source, source.Name, [".hdr"]) ?? FirstBeside(source, stem, [".hdr"]);
        return header is null ? null : (header, source);
    }

    /// <summary>GDAL opens an ENVI image by its data, and analysts pick its header. Any other file stays as it is.</summary>
    public static Source DataOf(Source source)
    {
        if (!IsHeader(source))
        {
            return source;
        }

        if (!source.Exists)
        {
            throw source.Unreadable("an ENVI header", "it was not found");
        }

        return Find(source)?.Data
            ?? throw source.Fault(
                $"the image that '{source.Name}' describes is not beside it; put "
                    + $"'{Path.GetFileNameWithoutExtension(source.Name)}' (.bsq, .bil, .dat or .img) "
                    + "into the same folder."
            );
    }

    public string[] List(string key) =>
        this[key].Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    /// <param name="fallback">Without one, the number is required.</param>
    public double Number(string key, double? fallback = null)
    {
        if (double.TryParse(this[key], out double value))
        {
            return value;
        }

        return fallback
            ?? throw source.Fault(
                $"'{source.Name}' has no number for '{key}'; check that it is a complete ENVI header."
            );
    }

    private static Source? FirstBeside(Source source, string stem, string[] endings)
    {
        var inBothCases = endings.SelectMany(ending => (string[])[ending, ending.ToUpperInvariant()]);
        return inBothCases.Select(ending => source.Beside(stem + ending)).FirstOrDefault(file => file.Exists);
    }

    /// <summary>Reads the keys and values. Of a key that is repeated, the last value counts.</summary>
    private static Dictionary<string, string> Parse(Source source)
    {
        string text = Encoding.UTF8.GetString(source.ReadStart(MostBytes));
        var values = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        foreach (Match entry in Entry().Matches(text))
        {
            values[entry.Groups["key"].Value.Trim()] = entry.Groups["value"].Value.Trim();
        }

        return values;
    }

    // key = value, or key = { a value over several lines }. A semicolon begins a comment.
    [GeneratedRegex(
        @"^(?<key>[^=\n;]+)=[ \t]*(\{(?<value>[^}]*)\}|(?<value>.*))",
        RegexOptions.Multiline | RegexOptions.NonBacktracking
    )]
    private static partial Regex Entry();
}
