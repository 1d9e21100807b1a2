using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Context;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Formulas;
using SidecarRs.Methods.Textures;

namespace SidecarRs.Methods.Recipes;

/// <summary>What the caller's user knows a plan's inputs as, for refusals.</summary>
public sealed record FeaturePlanNames(string Indices, string Expressions, string Gradients);

/// <summary>Which features to make of a source's bands.</summary>
public sealed record FeaturePlan(FeaturePlanNames ParameterNames)
{
    private static readonly Formula NormalisedDifference = Formula.BuiltIn("(a - b) / (a + b)");

    public bool WithBands { get; init; }

    public SpectralIndex[] Indices { get; init; } = [];

    public string[] Expressions { get; init; } = [];

    /// <summary>The normalised difference of every two bands.</summary>
    public bool Pairs { get; init; }

    public bool Gradients { get; init; }

    public DatePairs Differences { get; init; }

    /// <summary>The statistics over time, of the bands, indices and expressions.</summary>
    public Statistic[] Statistics { get; init; } = [];

    public TexturePlan? Textures { get; init; }

    /// <summary>The scales, in pixels, of the context of the bands, indices, expressions and components.</summary>
    public double[] ContextScales { get; init; } = [];

    public int ComponentCount { get; init; }

    public ComponentMethod ComponentMethod { get; init; }

    /// <param name="usable">The bands that hold data, which indices and expressions may use.</param>
    /// <param name="chosen">The bands that everything else is made of.</param>
    public FeatureSet Build(IPixelSource source, FeatureSet usable, FeatureSet chosen, BandHints hints, Job job)
    {
        var series = source.AllBands;
        if (series.Times.Count < 2 && (Differences != DatePairs.None || Statistics.Length > 0))
        {
            throw new InputException(
                Statistics.Length > 0 ? InputRole.TemporalStatistics : InputRole.DateDifferences,
                "there is only one date; give several images, or one whose bands have dates."
            );
        }

        var plan = job.Plan();
        var binding = plan.Add(1);
        var findingGreyLevels = plan.Add(1);
        var fittingComponents = plan.Add(3);
        var findingEdges = plan.Add(0);

        var binder = new FormulaBinder(source, usable, hints, binding.Begin());
        int[] steps = [.. Enumerable.Range(0, series.Times.Count)];
        var chosenBands = chosen.NeededBands.ToHashSet();
        var variables = Variables(chosen, steps, binder);
        var pairs = Pairs ? WithinLimit(steps.SelectMany(step => PairsAt(step, binder, chosenBands))) : [];
        Feature[] gradients = Gradients
            ? [.. steps.SelectMany(step => GradientsAt(step, binder, chosenBands, job))]
            : [];
        Feature[] spectral = [.. variables, .. pairs, .. gradients];

        var textures = Textures?.Build(source, chosen.Features, findingGreyLevels.Begin()) ?? [];
        var components = LeadingComponents(source, chosen, fittingComponents.Begin());

        // The features are made one by one, so that a plan for millions of features is refused before they fill the memory.
        var all = spectral
            .Concat(OverTime.Differences(spectral, gradients, series.Times, Differences))
            .Concat(OverTime.Statistics(variables, series, Statistics))
            .Concat(
                textures.Select(texture =>
                    texture.Steps is [int step] ? binder.Dated(texture, texture.Variable, step) : texture
                )
            )
            .Concat(components)
            .Concat(Context(source, [.. variables, .. components], chosen, findingEdges.Begin()));
        var features = WithinLimit(all);
        if (features.Length == 0)
        {
            throw new InputException(InputRole.Indices, "no feature was asked for; choose some, or keep the bands.");
        }

        return series with
        {
            Features = WithDistinctNames(features),
        };
    }

    private static IEnumerable<Feature> PairsAt(int step, FormulaBinder binder, HashSet<Band> chosenBands)
    {
        binder.WarnOfOffsetAt(step);
        var ofDate = binder.SpectrumAt(step).Bands.Select(band => band.Feature);
        BandFeature[] bands = [.. ofDate.Where(band => chosenBands.Contains(band.Band))];
        for (int first = 0; first < bands.Length; first++)
        {
            foreach (var b in bands.Skip(first + 1))
            {
                var a = bands[first];
                var difference = new FormulaFeature("", NormalisedDifference, [binder.Scaled(a), binder.Scaled(b)]);
                yield return binder.Dated(difference, $"ND({a.Variable}, {b.Variable})", step);
            }
        }
    }

    private static Feature[] WithinLimit(IEnumerable<Feature> features)
    {
        Feature[] taken = [.. features.Take(FeatureSet.MostFeatures + 1)];
        if (taken.Length > FeatureSet.MostFeatures)
        {
            throw new InputException(
                InputRole.Bands,
                $"this makes more than {FeatureSet.MostFeatures:N0} features, which is the limit; choose fewer bands, or do without pairs or differences."
            );
        }

        return taken;
    }

    /// <summary>A second "NDVI" becomes "NDVI #2".</summary>
    internal static List<Feature> WithDistinctNames(Feature[] features)
    {
        var taken = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        var named = new List<Feature>();
        foreach (var feature in features)
        {
            string name = feature.Name;
            for (int number = 2; !taken.Add(name); number++)
            {
                name = $"{feature.Name} #{number}";
            }

            // Shared inputs are known by reference, so a feature is only copied if it must be.
            named.Add(name == feature.Name ? feature : feature with { Name = name });
        }

        return named;
    }

    /// <summary>The bands, indices and expressions.</summary>
    private Feature[] Variables(FeatureSet chosen, int[] steps, FormulaBinder binder)
    {
        var variables = new List<Feature>(WithBands ? chosen.Features : []);
        foreach (int step in steps)
        {
            variables.AddRange(Indices.Distinct().Select(index => binder.Index(index, step, ParameterNames.Indices)));
        }

        foreach (string expression in Expressions.Distinct())
        {
            variables.AddRange(binder.Expression(expression, ParameterNames.Expressions));
        }

        return [.. variables];
    }

    private IEnumerable<Feature> GradientsAt(int step, FormulaBinder binder, HashSet<Band> chosenBands, Job job)
    {
        var bands = binder.SpectrumAt(step).Reflective.Where(band => chosenBands.Contains(band.Feature.Band));
        var spectrum = bands.Select(band => (binder.Scaled(band.Feature), band.Wavelength));
        var gradients = SpectralGradients.Of(spectrum, ParameterNames.Gradients, job);
        return gradients.Select(gradient => binder.Dated(gradient, gradient.Name, step));
    }

    /// <summary>Makes the context features. They describe the bands themselves if the plan has nothing else to measure.</summary>
    private IEnumerable<Feature> Context(IPixelSource source, Feature[] measured, FeatureSet chosen, Job job) =>
        ContextScales.Length == 0
            ? []
            : ContextPlan.Build(source, measured.Length > 0 ? measured : chosen.Features, ContextScales, job);

    private LinearFeature[] LeadingComponents(IPixelSource source, FeatureSet chosen, Job job)
    {
        if (ComponentCount == 0)
        {
            return [];
        }

        var components = Components.Fit(ComponentMethod, source, chosen.Features, standardise: false, job);
        return components.Leading(ComponentCount);
    }
}
