using SidecarRs.Methods.Features;

namespace SidecarRs.Methods.Context;

public enum ContextMeasure
{
    /// <summary>The mean of the surroundings, with Gaussian weights.</summary>
    Mean,

    /// <summary>The standard deviation, with the same weights.</summary>
    Deviation,

    /// <summary>The mean of the surroundings as far as no edge parts them from the pixel.</summary>
    EdgeAwareMean,
}

/// <summary>
/// A measure of a pixel's surroundings. Missing pixels and those beyond the image have no weight, and the value is
/// missing only where an input is missing at the pixel itself.
/// </summary>
/// <param name="Inputs">What is measured and, for an edge-aware mean, the axes of an <see cref="EdgeGuide"/>.</param>
/// <param name="Scale">This is the standard deviation of the weights in pixels, or about that of an edge-aware mean's.</param>
public sealed record ContextFeature(string Name, IReadOnlyList<Feature> Inputs, ContextMeasure Measure, double Scale)
    : Feature(Name, Inputs)
{
    public const double SmallestScale = 0.5;
    public const double LargestScale = 32;

    /// <summary>No context reaches farther than so many pixels.</summary>
    public static int LargestRadius => GaussianWindow.RadiusFor(LargestScale);

    public override int Halo => base.Halo + Radius;

    public bool IsValid
    {
        get
        {
            int mostInputs = Measure == ContextMeasure.EdgeAwareMean ? 1 + EdgeGuide.MostAxes : 1;
            return Scale is >= SmallestScale and <= LargestScale && Inputs.Count >= 1 && Inputs.Count <= mostInputs;
        }
    }

    internal override string Recipe => $"context {Measure} {Scale}";

    // For a power of two, the edge-aware passes double their step up to the scale.
    private int Radius =>
        Measure == ContextMeasure.EdgeAwareMean
            ? Math.Max(1, (int)Math.Round((2 * Scale) - 1))
            : GaussianWindow.RadiusFor(Scale);

    /// <param name="guide">Only an edge-aware mean uses it.</param>
    public static ContextFeature Of(Feature measured, ContextMeasure measure, double scale, IEnumerable<Feature> guide)
    {
        string noun = measure switch
        {
            ContextMeasure.Mean => "local mean",
            ContextMeasure.Deviation => "local deviation",
            _ => "edge-aware mean",
        };
        Feature[] inputs = measure == ContextMeasure.EdgeAwareMean ? [measured, .. guide] : [measured];
        return new ContextFeature($"{measured.Name} {noun} {scale} px", inputs, measure, scale)
        {
            Variable = $"{measured.Variable} {noun} {scale} px",
        };
    }

    internal override float[] Compute(float[][] inputs, FeatureEvaluator tile)
    {
        var filters = tile.Shared(typeof(ContextFilters), () => new ContextFilters(tile));
        return Measure switch
        {
            ContextMeasure.Mean => filters.Mean(inputs[0], Scale),
            ContextMeasure.Deviation => filters.Deviation(inputs[0], Scale),
            _ => filters.EdgeAwareMean(inputs[0], inputs[1..], Radius),
        };
    }
}
