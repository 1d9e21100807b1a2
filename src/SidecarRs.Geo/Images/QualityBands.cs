using System.Text.RegularExpressions;
using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Products;
using SidecarRs.Geo.Scenes;
using SidecarRs.Geo.Series;

namespace SidecarRs.Geo.Images;

/// <summary>Finds a scene's own quality band, and knows what the usual ones mean.</summary>
internal static partial class QualityBands
{
    private const int FmaskFill = 255;
    private const int HighestFmaskValue = 4;

    private static readonly string[] FileWords = ["SCL", "QA_PIXEL", "Fmask"];

    /// <summary>The band seems to hold flags, and no measurement.</summary>
    public static bool IsQuality(string name) =>
        KnownName().IsMatch(name) || OtherName().IsMatch(name) || BandFileName.Of(name) is { IsQuality: true };

    /// <summary>It looks among the bands of the scene and of the other files of its date, in the product, and beside the files.</summary>
    /// <param name="ofItsDate">These scenes have the same step, and may be other tiles.</param>
    public static (InputImage Image, int Number, CloudRule Rule)? Of(Scene scene, IEnumerable<Scene> ofItsDate, Job job)
    {
        var tile = scene.Tile;
        var onItsGround = ofItsDate.Where(other =>
            other != scene && other.Tile.Tiles.Count == 0 && CoversAllOf(other.Tile, tile)
        );
        var bands = onItsGround
            .Prepend(scene)
            .SelectMany(one => one.Bands.Select(band => (band.Variable, Facts: one.FactsOf(band))));
        var known = bands.Where(band => KnownName().IsMatch(band.Variable));
        foreach (
            var (name, facts) in known.OrderBy(band =>
                band.Variable.Contains("QA60", StringComparison.OrdinalIgnoreCase)
            )
        )
        {
            // A scale that was given for reflectance does not apply to flags.
            var own = InputImage.Of(facts.File, tile.Title, [facts with { Scaling = null, Fill = null }]);
            if (RuleFor(name, own, 1, job) is { } rule)
            {
                return (own, 1, rule);
            }
        }

        var first = scene.FactsOf(scene.Bands[0]);
        var ofProduct =
            tile.IsProduct ? tile.Quality
            : ProductFamilies.Around(first.File) is { HasCloudMask: true } around ? around.Quality
            : null;
        if ((ofProduct?.File ?? (tile.IsProduct ? null : FileBeside(first.File))) is not { } file)
        {
            return null;
        }

        var image = ImageSeries
            .OpenAsTagged(file, job.Silent())
            .Images[0]
            .WithBands(band => band with { Scaling = null });
        if (ofProduct is not null)
        {
            return (image, 1, new CloudRule(ofProduct.IsCloud, ofProduct.Fill) { IsSnow = ofProduct.IsSnow });
        }

        // Beside a file with a band for each date, the quality file must have one for each too.
        bool isOneDate = tile.Bands.Count == scene.Bands.Length;
        int number = isOneDate ? 1 : first.Stored.Number;
        bool fits = image.Bands.Count == (isOneDate ? 1 : first.Raster.Bands.Count);
        return fits && RuleFor(file.Name, image, number, job) is { } ofFile ? (image, number, ofFile) : null;
    }

    /// <returns>Null if the name is of no known quality band, or if its numbers were scaled and have lost their meaning.</returns>
    public static CloudRule? RuleFor(string name, InputImage image, int number, Job job)
    {
        if (UsualRule(name) is not { MissingIsClear: false } usual)
        {
            return UsualRule(name);
        }

        float[] values = [.. image.SampleOf([number], job).SelectMany(plane => plane).Where(float.IsFinite)];
        if (!values.All(float.IsInteger))
        {
            return null;
        }

        // HLS sets the two highest bits for the aerosol, so its numbers are far above those of the older Fmask.
        bool isOfHls =
            image.Source.Name.StartsWith("HLS", StringComparison.Ordinal)
            || values.Any(value => value is > HighestFmaskValue and < FmaskFill);
        return usual.Fill == FmaskFill && isOfHls
            ? usual with
            {
                IsCloud = StacProduct.IsCloudInHls,
                IsSnow = StacProduct.IsSnowInHls,
            }
            : usual;
    }

    private static CloudRule? UsualRule(string name) =>
        KnownName().Match(name).Value.ToUpperInvariant() switch
        {
            "SCL" => new(SentinelProduct.IsCloud, Fill: 0) { IsSnow = SentinelProduct.IsSnow },
            "QA_PIXEL" => new(LandsatProduct.IsCloudInCollection2, Fill: 1)
            {
                IsSnow = LandsatProduct.IsSnowInCollection2,
            },

            // Its only flags are those of cloud and cirrus. Exports often scale them, or declare 0 as nodata for all bands.
            "QA60" => new(bits => bits != 0) { MissingIsClear = true },

            // The values are 0 for land, 1 for water, 2 for shadow, 3 for snow and 4 for cloud.
            "FMASK" => new(value => value is 2 or 4, FmaskFill) { IsSnow = value => value == 3 },
            _ => null,
        };

    private static bool CoversAllOf(InputImage image, InputImage other)
    {
        var place = image.Grid.FootprintOn(other.Grid, image.Source).Grow(1);
        return place.Intersect(other.Grid.Bounds) == other.Grid.Bounds;
    }

    /// <summary>The quality file has its word in place of the band's, or after the image's name.</summary>
    private static Source? FileBeside(Source file)
    {
        string stem = Path.GetFileNameWithoutExtension(file.Name);
        string? band = BandFileName.Of(file) is { IsQuality: false } name ? name.Band : null;
        int start = band is null ? -1 : stem.LastIndexOf(band, StringComparison.Ordinal);

        // The R package sen2r writes BOA where the scene's classes have SCL.
        string StemWith(string word) =>
            band is not null ? stem[..start] + word + stem[(start + band.Length)..]
            : stem.Contains("_BOA_", StringComparison.Ordinal) ? stem.Replace("_BOA_", $"_{word}_")
            : $"{stem}_{word}";

        // Each guess for a remote file costs a request.
        var words = file.IsRemote ? FileWords : FileWords.Concat(FileWords.Select(word => word.ToLowerInvariant()));
        var names = words.Select(word => StemWith(word) + Path.GetExtension(file.Name));
        var coarser = names
            .Take(1)
            .Where(one => one.Contains("_10m", StringComparison.Ordinal))
            .Select(one => one.Replace("_10m", "_20m"));
        var inTheirFolder = file is { IsPlainPath: true, Confinement: null }
            ? coarser.Select(one => $"../R20m/{one}")
            : [];
        bool isWorthAsking = band is not null || !file.IsRemote;
        return isWorthAsking
            ? names.Concat(coarser).Concat(inTheirFolder).Select(file.Beside).FirstOrDefault(other => other.Exists)
            : null;
    }

    [GeneratedRegex(
        "(?<![a-z0-9])(qa|qc|bqa|cloudmask|cs_cdf|quality|reliability|(summary|detailed)qa)(?![a-z0-9])",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex OtherName();

    [GeneratedRegex("(?<![a-z0-9])(SCL|QA_PIXEL|QA60|Fmask)(?![a-z0-9])", RegexOptions.IgnoreCase)]
    private static partial Regex KnownName();
}
