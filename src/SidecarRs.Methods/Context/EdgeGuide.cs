using SidecarRs.Methods.Features;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Context;

/// <summary>Tells where an image has edges: its first principal components, scaled so that a difference of 1 begins to be one.</summary>
/// <param name="Axes">There are none for an image that does not vary.</param>
public sealed record EdgeGuide(LinearFeature[] Axes)
{
    public const int MostAxes = 3;

    /// <summary>If there are more features than this, only this many guide the filter.</summary>
    public const int MostInputs = 300;

    // An edge is at least this share of a component's standard deviation over the image.
    private const double ShareOfSpread = 0.7;

    // It also exceeds the usual difference between neighbours so many times, or noise would be edges everywhere.
    private const double TimesRoughness = 1.5;

    // The median of the size of a standard normal variable.
    private const double MedianOfNormalSize = 0.6745;

    public static EdgeGuide Fit(NeighbourSample sample, Job job)
    {
        var components = sample.PrincipalComponents(MostAxes, job);
        return new EdgeGuide(
            Array.ConvertAll(components, component => Scaled(component, 1 / EdgeSize(component, sample)))
        );
    }

    /// <summary>Makes a guide from components that are computed anyway.</summary>
    /// <param name="components">These are components of the sample's features.</param>
    public static EdgeGuide Of(IEnumerable<LinearFeature> components, NeighbourSample sample)
    {
        LinearFeature Axis(LinearFeature component) =>
            new($"edges in {component.Name}", [component], [1 / EdgeSize(component, sample)], Constant: 0);

        return new EdgeGuide([.. components.Take(MostAxes).Select(Axis)]);
    }

    private static LinearFeature Scaled(LinearFeature component, double factor)
    {
        double[] weights = Array.ConvertAll(component.Weights, weight => weight * factor);
        return new LinearFeature($"edges in {component.Name}", component.Inputs, weights, component.Constant * factor);
    }

    private static double EdgeSize(LinearFeature component, NeighbourSample sample)
    {
        float[] values = component.Combine(sample.Values, new float[sample.Count]);
        float[] neighbours = component.Combine(sample.Neighbours, new float[sample.Count]);
        double spread = Moments.MeanAndDeviation(values).Deviation;

        // Roughness is measured by the median, so that true edges do not count.
        var differences = new Quantiles(values.Zip(neighbours, (value, neighbour) => Math.Abs(value - neighbour)));
        double roughness = differences[0.5] / MedianOfNormalSize;

        double size = double.MaxNumber(ShareOfSpread * spread, TimesRoughness * roughness);
        return size > 0 ? size : 1;
    }
}
