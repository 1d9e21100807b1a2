using System.Text.RegularExpressions;
using SidecarRs.Geo.Gdal;

namespace SidecarRs.Geo.Series;

/// <summary>The name of a file that holds one band of a scene, taken apart.</summary>
/// <param name="Band">This is spelt as in the name: "SR_B4", "B8A" or "nir".</param>
/// <param name="Scene">The rest of the name, which the scene's other files share.</param>
/// <param name="IsQuality">It holds flags, angles or a picture, and no band to compute with.</param>
internal sealed partial record BandFileName(string Band, string Scene, bool IsQuality)
{
    private const string Start = "(?<![a-z0-9])";
    private const string End = "(?![a-z0-9])";

    // These are in order of wavelength.
    private static readonly string[] Words =
    [
        "coastal",
        "blue",
        "green",
        "yellow",
        "red",
        "rededge",
        "rededge1",
        "rededge2",
        "rededge3",
        "nir",
        "nir08",
        "nir09",
        "cirrus",
        "swir1",
        "swir16",
        "swir2",
        "swir22",
        "lwir",
        "lwir11",
        "thermal",
    ];

    /// <summary>Bands sort by it: B8, B8A, B9, B10, and words by their wavelengths. It is the same for B4 and B04.</summary>
    public double Rank
    {
        get
        {
            var number = Numbered().Match(Band);
            if (!number.Success)
            {
                return Array.IndexOf(Words, string.Concat(Band.ToLowerInvariant().Where(char.IsLetterOrDigit)));
            }

            return int.Parse(number.Groups["number"].Value) + (number.Groups["letter"].Length > 0 ? 0.5 : 0);
        }
    }

    /// <summary>The versions that knew no layers did not read "red edge" as one band's name.</summary>
    public bool IsTwoWords => Rank >= 0 && !Numbered().IsMatch(Band) && Band.AsSpan().ContainsAny(' ', '-');

    /// <summary>Reads a file's name. It gives null for a name that tells of no band.</summary>
    /// <param name="stem">This is the name without folder and extension.</param>
    public static BandFileName? Of(string stem)
    {
        var number = Numbered().Match(stem);
        var quality = Quality().Match(stem);
        bool isQuality =
            quality.Success
            && (!number.Success || quality.Index + quality.Length == number.Index - 1 || quality.Index > number.Index);
        var found = isQuality ? quality : number;
        if (!found.Success)
        {
            found = Worded().Match(stem);
        }

        if (!found.Success)
        {
            return null;
        }

        string scene = Variant().Replace(stem.Remove(found.Index, found.Length), "");
        return new BandFileName(found.Value, scene, isQuality);
    }

    public static BandFileName? Of(Source file) =>
        file.IsPlainPath || Archives.IsRasterName(file) ? Of(Path.GetFileNameWithoutExtension(file.Name)) : null;

    [GeneratedRegex(
        Start + "((sr|st|toa)_)?(b|band[ _]?)(?<number>[0-9]{1,3})(?<letter>a?)" + End,
        RegexOptions.IgnoreCase | RegexOptions.RightToLeft
    )]
    private static partial Regex Numbered();

    [GeneratedRegex(
        Start
            + "(coastal|blue|green|yellow|red[ _-]?edge_?[123]?|red(?![ _-]?edge)|nir(0[89])?|cirrus|swir_?(16|22|1|2)|lwir(11)?|thermal)"
            + End,
        RegexOptions.IgnoreCase | RegexOptions.RightToLeft
    )]
    private static partial Regex Worded();

    [GeneratedRegex(
        Start
            + "((SR_)?QA_[A-Z]+|SR_(CLOUD_QA|ATMOS_OPACITY)|ST_(QA|ATRAN|CDIST|[DTU]RAD|EMIS|EMSD)|BQA|SCL|AOT|WVP|TCI|Fmask|[SV][AZ]A|udm2?|MSK_[A-Z]+|QL_[A-Z_]+|thumb[a-z_]*)"
            + End,
        RegexOptions.RightToLeft
    )]
    private static partial Regex Quality();

    // Sentinel-2's resolution, and the gain of ETM+'s thermal band.
    [GeneratedRegex("_(10|20|60)m|_VCID_[12]")]
    private static partial Regex Variant();
}
