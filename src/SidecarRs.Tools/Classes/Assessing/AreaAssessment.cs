using SidecarRs.Geo.ClassMaps;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Samples;
using SidecarRs.Methods.Accuracy;
using SidecarRs.Tools.Classes.Scoring;

namespace SidecarRs.Tools.Classes.Assessing;

/// <summary>Hectares are null without a CRS, and estimates where they cannot be made. Ci95 is half an interval's width.</summary>
internal sealed record ClassArea(
    long Code,
    string Name,
    long MappedPixels,
    double? EstimatedPixels,
    double? Ci95Pixels,
    double? MappedHa,
    double? EstimatedHa,
    double? Ci95Ha
);

/// <param name="UsersCi95">Half the width of the paper's interval.</param>
/// <param name="UsersInterval">Low and high of the interval that also holds near 100%.</param>
internal sealed record WeightedClass(
    long Code,
    string Name,
    double? UsersAccuracy,
    double? UsersCi95,
    double? ProducersAccuracy,
    double? ProducersCi95,
    double[]? UsersInterval,
    double[]? ProducersInterval
);

internal sealed record WeightedAccuracy(
    double? OverallAccuracy,
    double? Ci95,
    double QuantityDisagreement,
    double AllocationDisagreement,
    WeightedClass[] Classes,
    double[]? Interval
)
{
    public static WeightedAccuracy Of(AreaEstimate estimate, IReadOnlyList<LegendClass> classes)
    {
        var byClass = new List<WeightedClass>();
        foreach (var (label, entry) in classes.Index())
        {
            var users = estimate.UsersAccuracy(label);
            var producers = estimate.ProducersAccuracy(label);
            byClass.Add(
                new WeightedClass(
                    entry.Code,
                    entry.Name,
                    users.Value,
                    users.Margin,
                    producers.Value,
                    producers.Margin,
                    users.Interval?.ToArray(),
                    producers.Interval?.ToArray()
                )
            );
        }

        var overall = estimate.OverallAccuracy;
        return new WeightedAccuracy(
            overall.Value,
            overall.Margin,
            estimate.QuantityDisagreement,
            estimate.AllocationDisagreement,
            [.. byClass],
            overall.Interval?.ToArray()
        );
    }
}

/// <summary>What a sample says of the whole map, once each sample counts by the ground that it stands for.</summary>
internal sealed record AreaAssessment(ClassArea[] Areas, WeightedAccuracy? Weighted)
{
    // Hectares measured on two grids differ by less.
    private const double SameArea = 0.99;

    public static AreaAssessment Of(Assessment assessment, ReferenceSamples reference, ClassMap map, Job job)
    {
        var sizes = map.Measure(job);
        var (pixels, hectares) = sizes;
        int[] mapped = assessment.Runs[0];
        var classes = assessment.Classes;
        var weighting = Weigh(reference, map, mapped, sizes.Areas, job);

        // Points count one by one, as the estimator's authors have it. The pixels of a polygon are plainly not independent.
        int[] groups = reference.Samples.Kind == SampleKind.Polygons ? reference.Groups : reference.EachAlone;
        var estimate = weighting is null
            ? null
            : new AreaEstimate(weighting.ToSample(groups), mapped, assessment.Reference, classes.Count);
        estimate = estimate?.Area > 0 ? estimate : null;

        double sampledShare = 1;
        if (estimate is not null && weighting!.Hectares < SameArea * hectares?.Sum())
        {
            sampledShare = estimate.Area * weighting.Hectares.Value / hectares!.Sum();
            job.Warn(
                $"The sample was designed for less ground than the map covers, so the estimates are for {sampledShare:0%} of the map."
            );
        }

        double allPixels = sampledShare * pixels.Sum();
        double? allHectares = sampledShare * hectares?.Sum();
        var areas = new ClassArea[classes.Count];
        for (int label = 0; label < areas.Length; label++)
        {
            var share = estimate?.Share(label);
            areas[label] = new ClassArea(
                classes[label].Code,
                classes[label].Name,
                MappedPixels: pixels.ElementAtOrDefault(label),
                EstimatedPixels: share?.Value * allPixels,
                Ci95Pixels: share?.Margin * allPixels,
                MappedHa: hectares?.ElementAtOrDefault(label),
                EstimatedHa: share?.Value * allHectares,
                Ci95Ha: share?.Margin * allHectares
            );
        }

        return new AreaAssessment(areas, estimate is null ? null : WeightedAccuracy.Of(estimate, classes));
    }

    private static Weighting? Weigh(ReferenceSamples reference, ClassMap map, int[] mapped, double[] areas, Job job)
    {
        if (reference.Design is { Strata.Count: > 0 })
        {
            return Weighting.OfDesign(reference, job);
        }

        if (reference.Design is not null && !reference.WereDrawnOn(map, mapped))
        {
            job.WarnFirst(
                $"The points of '{reference.Samples.Source.Name}' were drawn within the classes of another map, and do not record those classes' areas. "
                    + "So areas cannot be estimated, and the counted accuracy overweights that map's rare classes; run design-sample on that map again, with the same settings, to get the same points with their weights."
            );
            return null;
        }

        return Weighting.OfMapClasses(mapped, areas, map.Legend, job);
    }
}
