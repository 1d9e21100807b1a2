using SidecarRs.Methods.Features;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Context;

/// <summary>Which context features to make: every measure of each variable, at each scale.</summary>
internal static class ContextPlan
{
    /// <summary>Edges are found in the bands that the variables of a date are made of, so no date depends on another.</summary>
    public static IEnumerable<Feature> Build(
        IPixelSource source,
        IEnumerable<Feature> variables,
        double[] scales,
        Job job
    )
    {
        foreach (var ofDate in variables.GroupBy(variable => string.Join(' ', variable.Steps)))
        {
            var graph = (source.AllBands with { Features = [.. ofDate] }).Graph();
            Feature[] bands = [.. graph.OfType<BandFeature>().DistinctBy(feature => feature.Band)];
            var guide = EdgeGuide.Fit(source.SampleWithNeighbours(bands.Spread(EdgeGuide.MostInputs), job), job);

            var features =
                from variable in ofDate
                from scale in scales.Distinct()
                from measure in Enum.GetValues<ContextMeasure>()
                select ContextFeature.Of(variable, measure, scale, guide.Axes);
            foreach (var feature in features)
            {
                yield return feature;
            }
        }
    }
}
