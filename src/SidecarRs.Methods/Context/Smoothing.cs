using System.Numerics.Tensors;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Context;

/// <summary>One axis of an <see cref="EdgeGuide"/>, as a model keeps it: the constant plus each feature times its weight.</summary>
public sealed record GuideAxis(double[] Weights, double Constant)
{
    /// <param name="values">This array is filled and returned.</param>
    public float[] At(float[][] features, float[] values)
    {
        int[] used = [.. Enumerable.Range(0, features.Length).Where(feature => Weights[feature] != 0)];
        Array.Fill(values, (float)Constant);
        return WeightedSum.Add(features.Gather(used), Weights.Gather(used), values);
    }
}

/// <summary>
/// Edge-aware smoothing of class probabilities. A pixel takes over those of the pixels around it that look like it, so
/// speckle goes, while roads, rivers and the borders of fields stay where they are.
/// </summary>
/// <param name="Radius">How far it looks, in pixels.</param>
public sealed record Smoothing(int Radius, GuideAxis[] Guide)
{
    public const int LargestRadius = 32;

    // From the second pass on, probabilities that differ by this much begin to be an edge too. That keeps a border
    // which the classifier sees and the guide does not. In the first pass such a difference may be mere speckle.
    private const float EdgeInProbabilities = 0.35f;

    /// <param name="features">The model's. The guide is made of some of them.</param>
    public static Smoothing Of(int radius, EdgeGuide guide, IReadOnlyList<Feature> features)
    {
        GuideAxis OverAllFeatures(LinearFeature axis)
        {
            var weightOf = new Dictionary<Feature, double>(ReferenceEqualityComparer.Instance);
            foreach (var (input, weight) in axis.Inputs.Zip(axis.Weights))
            {
                weightOf[input] = weight;
            }

            return new GuideAxis([.. features.Select(feature => weightOf.GetValueOrDefault(feature))], axis.Constant);
        }

        return new Smoothing(radius, Array.ConvertAll(guide.Axes, OverAllFeatures));
    }

    /// <summary>Makes a smoothing with a guide made of the features that describe the pixel itself, if there are any.</summary>
    /// <param name="sample">This is a sample of all the model's features.</param>
    public static Smoothing Fit(int radius, NeighbourSample sample, Job job)
    {
        int leastHalo = sample.Features.Min(feature => feature.Halo);
        int[] sharpest =
        [
            .. Enumerable.Range(0, sample.Features.Count).Where(index => sample.Features[index].Halo == leastHalo),
        ];
        var guide = EdgeGuide.Fit(sample.WithFeatures(sharpest.Spread(EdgeGuide.MostInputs)), job);
        return Of(radius, guide, sample.Features);
    }

    /// <summary>Nearer to the planes' edge than the radius, the results may be anything.</summary>
    /// <param name="probabilities">There is one plane for each class, with NaN where a pixel has no class. They are overwritten.</param>
    /// <param name="features">The model's, at the same pixels.</param>
    /// <returns>The smoothed probabilities, which still sum to 1.</returns>
    public float[][] Apply(
        float[][] probabilities,
        float[][] features,
        int width,
        PlanePool memory,
        CancellationToken cancellation
    )
    {
        float[] NewPlane() => memory.Take(probabilities[0].Length);

        float[] present = PresenceOf(probabilities[0], NewPlane());
        float[][] imageGuide = Array.ConvertAll(Guide, axis => FilledPlane.Fill(axis.At(features, NewPlane())));
        float[][] current = Array.ConvertAll(probabilities, FilledPlane.Fill);
        float[][] next = Array.ConvertAll(current, _ => NewPlane());

        foreach (var (index, size) in EdgeAwarePass.Reaching(Radius).Index())
        {
            cancellation.ThrowIfCancellationRequested();
            using var _ = memory.Borrow();

            // The planes for the results are free until the weights are known.
            float[][] guide = index == 0 ? imageGuide : [.. imageGuide, .. AsGuide(current, next)];
            var pass = new EdgeAwarePass(guide, present, width, size, NewPlane);
            for (int label = 0; label < current.Length; label++)
            {
                pass.Apply(current[label], next[label]);
            }

            (current, next) = (next, current);
        }

        return Array.ConvertAll(current, plane => FilledPlane.Hide(plane, present));
    }

    private static float[] PresenceOf(float[] values, float[] present)
    {
        for (int pixel = 0; pixel < values.Length; pixel++)
        {
            present[pixel] = float.IsNaN(values[pixel]) ? 0 : 1;
        }

        return present;
    }

    private static float[][] AsGuide(float[][] probabilities, float[][] guide)
    {
        for (int label = 0; label < probabilities.Length; label++)
        {
            TensorPrimitives.Multiply(probabilities[label], 1 / EdgeInProbabilities, guide[label]);
        }

        return guide;
    }
}
