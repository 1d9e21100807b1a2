using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Context;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Formulas;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Recipes;
using SidecarRs.Methods.Spectra;

namespace SidecarRs.Methods.Automatic;

/// <summary>The features that suit an image, chosen by what kind of image it is. No label plays a part.</summary>
public sealed class AutoFeatures
{
    // A date with more bands is a cube, whose neighbouring bands mostly repeat each other.
    private const int MostBandsOfADate = 40;
    private const int KeptBandsOfACube = 24;
    private const int MostBands = 250;

    private const int ComponentsBesideSomeBands = 12;
    private const int ComponentsBesideAllBands = 6;
    private const int AveragedComponents = 4;

    // A longer series gets only the first index that it can give.
    private const int MostDatesForAllIndices = 4;
    private const int FewestDatesForStatistics = 3;

    // The published form where both bands are positive. Unlike it, this stays within ±1 over dark water and is defined
    // where both are 0, so it makes no hole in the map.
    private static readonly Formula NormalisedDifference = Formula.BuiltIn("(a - b) / (abs(a) + abs(b) + 1e-12)");

    private static readonly (string Name, BandRole First, BandRole Second)[] KnownIndices =
    [
        ("NDVI", BandRole.Nir, BandRole.Red),
        ("NDWI", BandRole.Green, BandRole.Nir),
        ("MNDWI", BandRole.Green, BandRole.Swir1),
        ("NDMI", BandRole.Nir, BandRole.Swir1),
        ("NBR", BandRole.Nir, BandRole.Swir2),
        ("NGRDI", BandRole.Green, BandRole.Red),
    ];

    private static readonly Statistic[] StatisticsOverTime =
    [
        Statistic.Minimum,
        Statistic.Maximum,
        Statistic.Mean,
        Statistic.Amplitude,
    ];

    /// <param name="bands">These bands are used.</param>
    /// <param name="sample">This is a sample of these bands.</param>
    public AutoFeatures(FeatureSet allBands, FeatureSet bands, NeighbourSample sample, BandHints hints, Job job)
    {
        var layers = bands.Features.Where(band => band.Steps.Length == 0);
        Feature[] dated = [.. bands.Features.Where(band => band.Steps.Length > 0)];
        bool isCube = dated.CountBy(band => band.Steps[0]).Any(date => date.Value > MostBandsOfADate);
        int keptBands = isCube ? Math.Min(MostBands, KeptBandsOfACube * bands.Times.Count) : MostBands;
        Bands = [.. dated.Spread(keptBands), .. layers];
        Indices = [.. IndicesOf(allBands, bands, hints, job)];
        OverDates = [.. StatisticsOf(Indices.Length > 0 ? Indices : Bands, bands)];

        var ofSomeBands = sample.WithFeatures(Enumerable.Range(0, bands.Count).ToArray().Spread(EdgeGuide.MostInputs));
        Components = ofSomeBands.PrincipalComponents(
            Bands.Length == bands.Count ? ComponentsBesideAllBands : ComponentsBesideSomeBands,
            job
        );
        Guide = EdgeGuide.Of(Components, ofSomeBands);
        Context = [.. ContextOf(Components, Guide)];

        // The components come first, since the guide knows them by reference and a feature that is renamed is a copy.
        Feature[] all = [.. Components, .. Bands, .. Indices, .. OverDates, .. Context];
        All = bands with { Features = FeaturePlan.WithDistinctNames(all) };
    }

    /// <summary>The scales of the context, in pixels: the next pixels, a small field, and the landscape.</summary>
    public static IReadOnlyList<double> Scales { get; } = [1, 4, 16];

    /// <summary>The context comes last.</summary>
    public FeatureSet All { get; }

    /// <summary>All the features but the context.</summary>
    public FeatureSet OfThePixel => All.Subset([.. Enumerable.Range(0, All.Count - Context.Length)]);

    /// <summary>The bands that are learnt from. Of very many only some are taken, and the components stand for the rest.</summary>
    public Feature[] Bands { get; }

    public Feature[] Indices { get; }

    public Feature[] OverDates { get; }

    public LinearFeature[] Components { get; }

    public Feature[] Context { get; }

    public EdgeGuide Guide { get; }

    private static IEnumerable<Feature> IndicesOf(FeatureSet allBands, FeatureSet bands, BandHints hints, Job job)
    {
        var times = bands.Times;
        int perDate = times.Count > MostDatesForAllIndices ? 1 : KnownIndices.Length;
        return times.SelectMany((_, step) => OfDate(step).Take(perDate)).Take(MostBands);

        IEnumerable<Feature> OfDate(int step)
        {
            var spectrum = new Spectrum(allBands, bands, step, hints, job);
            foreach (var (name, first, second) in KnownIndices)
            {
                if (
                    spectrum.KnownWithRole(first) is { } a
                    && spectrum.KnownWithRole(second) is { } b
                    && a.Band != b.Band
                )
                {
                    string dated = times.Count > 1 ? $"{name} {times[step].Label}" : name;
                    yield return new FormulaFeature(dated, NormalisedDifference, [a, b]) { Variable = name };
                }
            }
        }
    }

    private static IEnumerable<Feature> StatisticsOf(Feature[] variables, FeatureSet series) =>
        series.Times.Count < FewestDatesForStatistics ? [] : OverTime.Statistics(variables, series, StatisticsOverTime);

    private static IEnumerable<Feature> ContextOf(LinearFeature[] components, EdgeGuide guide)
    {
        foreach (var (rank, component) in components.Take(AveragedComponents).Index())
        {
            foreach (double scale in Scales)
            {
                yield return ContextFeature.Of(component, ContextMeasure.Mean, scale, guide.Axes);
                yield return ContextFeature.Of(component, ContextMeasure.EdgeAwareMean, scale, guide.Axes);

                // The deviation of a later component is mostly that of its noise.
                if (rank < EdgeGuide.MostAxes)
                {
                    yield return ContextFeature.Of(component, ContextMeasure.Deviation, scale, guide.Axes);
                }
            }
        }
    }
}
