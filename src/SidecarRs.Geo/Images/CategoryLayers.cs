using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Scenes;
using SidecarRs.Geo.Series;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Formulas;

namespace SidecarRs.Geo.Images;

/// <summary>
/// Finds the layers whose numbers stand for categories, as those of a soil map do. Each category becomes a feature that is 1
/// where it occurs and 0 elsewhere, so the order of the codes means nothing to a learner.
/// </summary>
public static class CategoryLayers
{
    private const string Parameter = "categories";
    private const string None = "none";
    private const string IsCode = "code = ";
    private const string BeforeCategory = " = ";
    private const int MostCategories = 200;

    // A layer without a legend that has more values is taken as a quantity.
    private const int MostWithoutLegend = 20;

    /// <param name="named">These are the layers that the analyst calls categories. If there are none, legends and values decide.</param>
    public static FeatureSet Expand(ImageSeries images, FeatureSet bands, IReadOnlyList<string> named, Job job)
    {
        bool IsNamed(Feature band) => named.Contains(band.Name, StringComparer.OrdinalIgnoreCase);
        if (named.FirstOrDefault(name => name != None && !NameWords.Has(bands.Names, name)) is { } unknown)
        {
            throw new InputException(
                Parameter,
                $"there is no layer '{unknown}'; choose from {Phrase.Quoted(bands.Names)}, or give '{None}'."
            );
        }

        IEnumerable<Feature> FeaturesOf(BandFeature band)
        {
            bool mayBe = named.Count == 0 ? MayHoldCategories(images, band, job) : IsNamed(band);
            long[]? codes = mayBe ? CodesOf(images, band, isCertain: named.Count > 0, job) : null;
            return codes is null ? [band] : Indicators(band, codes, LegendOf(images, band, codes));
        }

        return bands with
        {
            Features = [.. bands.Features.Cast<BandFeature>().SelectMany(FeaturesOf)],
        };
    }

    public static bool IsIndicator(Feature feature) => feature is FormulaFeature formula && CodeOf(formula) is not null;

    /// <summary>A table of samples has a column for each category, such as "soil = clay". An image has the layer in their place.</summary>
    internal static FeatureSet WithColumnsAsIndicators(ImageSeries images, FeatureSet features, Job job)
    {
        if (features.BandCounts.Count > 0)
        {
            return features;
        }

        var indicators = new Dictionary<string, Feature>();
        foreach (var layer in images.AllBands.Features.Cast<BandFeature>())
        {
            string start = layer.Name + BeforeCategory;
            BandFeature[] columns =
            [
                .. features
                    .Graph()
                    .OfType<BandFeature>()
                    .Where(column => column.Name.StartsWith(start, StringComparison.Ordinal)),
            ];
            if (columns.Length == 0)
            {
                continue;
            }

            var legend = LegendOf(images, layer, CodesOf(images, layer, isCertain: true, job.Silent()) ?? []);
            var whole = columns[0] with { Name = layer.Name, Band = columns[0].Band with { Name = layer.Name } };
            foreach (var column in columns)
            {
                string category = column.Name[start.Length..];
                long? code = legend?.Classes.FirstOrDefault(entry => Labels.AreSame(entry.Name, category))?.Code;
                code ??= long.TryParse(category, out long number) ? number : null;
                indicators[column.Name] = code is null ? column : Indicator(whole, code.Value, category);
            }
        }

        return indicators.Count == 0
            ? features
            : features.WithBandsReplaced(column => indicators.GetValueOrDefault(column.Name, column));
    }

    /// <summary>Two maps of the same categories may number them differently.</summary>
    internal static void WarnOfOtherCodes(ImageSeries images, FeatureSet features, Job job)
    {
        var indicators = features.Graph().OfType<FormulaFeature>().Where(feature => CodeOf(feature) is not null);
        foreach (var ofLayer in indicators.GroupBy(feature => (BandFeature)feature.Inputs[0]))
        {
            long[] codes = [.. ofLayer.Select(feature => CodeOf(feature)!.Value)];
            var legend = LegendOf(images, ofLayer.Key, codes);
            var changes = new List<string>();
            foreach (var (feature, code) in ofLayer.Zip(codes))
            {
                string trained = feature.Name[(feature.Variable.Length + BeforeCategory.Length)..];
                string now = NameOf(code, legend);
                if (trained != $"{code}" && now != $"{code}" && !Labels.AreSame(trained, now))
                {
                    changes.Add($"{code} was '{trained}' and is '{now}'");
                }
            }

            if (changes.Count > 0)
            {
                job.Suspect(
                    $"The codes of '{ofLayer.First().Variable}' mean other categories than in training: {Phrase.List(changes, most: 6)}. Give a layer with the same codes."
                );
            }
        }
    }

    private static long? CodeOf(FormulaFeature feature)
    {
        string text = feature.Formula.Text;
        bool isIndicator =
            feature.Inputs is [BandFeature]
            && feature.Name.StartsWith(feature.Variable + BeforeCategory, StringComparison.Ordinal);
        return
            isIndicator
            && text.StartsWith(IsCode, StringComparison.Ordinal)
            && long.TryParse(text[IsCode.Length..], out long code)
            ? code
            : null;
    }

    private static bool HasLegend(InputBand band) => band.Raster.IsClassMap;

    private static bool MayHoldCategories(ImageSeries images, BandFeature band, Job job)
    {
        var image = images.Images[band.Band.Image];
        if (image.Role != ImageRole.Layer || image.Bands is not [var only])
        {
            return false;
        }

        var values = image.SampleOf([only.Number], job).SelectMany(plane => plane).Where(float.IsFinite).ToHashSet();
        return HasLegend(only) || (values.Count <= MostWithoutLegend && values.All(float.IsInteger));
    }

    /// <returns>The codes that occur on the grid, or null if the layer is taken as numbers.</returns>
    private static long[]? CodesOf(ImageSeries images, BandFeature band, bool isCertain, Job job)
    {
        var patches = new CodePatches(MostCategories);
        images.Scan([band], margin: 0, job.MessagesOnly(), tile => CodePatches.Of(tile, MostCategories), patches.Add);
        var facts = images.FactsOf(band.Band);
        bool isStated = isCertain || HasLegend(facts);
        if (patches.Codes is not { } codes)
        {
            string problem = $"'{band.Name}' does not hold whole codes of at most {MostCategories} categories";
            if (isCertain)
            {
                throw new InputException(
                    Parameter,
                    $"{problem}; leave it out of this list, or merge its classes with 'recode'."
                );
            }

            job.WarnOfEach(isStated ? [$"{problem}, so its codes were taken as numbers."] : []);
            return null;
        }

        double ownPixel = Math.Max(1, facts.Raster.Grid.RoughPixelSide / images.Grid.RoughPixelSide);
        if (
            codes.Length < 3
            || (!isStated && (codes.Length > MostWithoutLegend || !patches.AreWiderThan(3 * ownPixel)))
        )
        {
            return null;
        }

        string holds = $"'{band.Name}' holds only {codes.Length} different whole numbers";
        if (isStated)
        {
            job.Assume($"'{band.Name}' holds {codes.Length} categories, and each is a feature of its own.");
        }
        else if (patches.OftenJump || facts.Stored.HasPalette)
        {
            job.Guess(
                $"{holds}, which were taken as categories; if they are a quantity, set '{Parameter}' to '{None}'."
            );
        }
        else
        {
            job.Guess($"{holds}, which were taken as a quantity; if they are categories, name it in '{Parameter}'.");
            return null;
        }

        return codes;
    }

    private static Legend? LegendOf(ImageSeries images, BandFeature band, long[] codes)
    {
        var facts = images.FactsOf(band.Band);
        if (!HasLegend(facts))
        {
            return null;
        }

        using var file = new RasterFile(facts.File);
        return RasterLegend.Read(file, codes);
    }

    private static string NameOf(long code, Legend? legend) =>
        legend?.Classes.FirstOrDefault(entry => entry.Code == code)?.Name ?? $"{code}";

    private static IEnumerable<Feature> Indicators(BandFeature band, long[] codes, Legend? legend)
    {
        bool namesDiffer = codes.DistinctBy(code => NameOf(code, legend)).Count() == codes.Length;
        return codes.Select(code => Indicator(band, code, NameOf(code, namesDiffer ? legend : null)));
    }

    private static FormulaFeature Indicator(BandFeature layer, long code, string category) =>
        new(layer.Name + BeforeCategory + category, new Formula($"{IsCode}{code}", Parameter), [layer])
        {
            Variable = layer.Name,
        };
}
