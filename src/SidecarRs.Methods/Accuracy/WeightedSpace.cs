using System.Numerics.Tensors;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Accuracy;

/// <summary>
/// The space in which <see cref="Applicability"/> measures distance (Meyer and Pebesma 2021). Features are
/// standardised and weighted by their importance, and the unit is the mean distance between training samples.
/// </summary>
internal sealed class WeightedSpace
{
    // The mean distance is estimated from this many random pairs, since all pairs would be millions.
    private const int RandomPairs = 1000;

    private readonly double[] means;
    private readonly double[] weights;
    private readonly double scale;

    private WeightedSpace(double[] means, double[] weights, double scale)
    {
        this.means = means;
        this.weights = weights;
        this.scale = scale;
        Means = Array.ConvertAll(means, mean => (float)mean);
        Factors = Array.ConvertAll(weights, weight => (float)(weight * scale));
    }

    /// <summary>A feature's coordinate is (value − mean) · factor.</summary>
    public float[] Means { get; }

    public float[] Factors { get; }

    /// <param name="importance">There is one value for each feature. If it is null or nowhere positive, all features count alike.</param>
    public static WeightedSpace Fit<TTarget>(SampleSet<TTarget> samples, double[]? importance, SeededRandom random)
    {
        bool hasImportance = importance is not null && importance.Max() > 0;
        double[] means = new double[samples.FeatureCount];
        double[] weights = new double[samples.FeatureCount];
        for (int feature = 0; feature < samples.FeatureCount; feature++)
        {
            var (mean, deviation) = Moments.MeanAndDeviation(samples.Columns[feature]);
            double weight = hasImportance ? Math.Max(0, importance![feature]) : 1;
            means[feature] = mean;
            weights[feature] = deviation > 0 ? weight / deviation : 0;
        }

        double meanDistance = new WeightedSpace(means, weights, scale: 1).MeanDistance(samples, random);
        return new WeightedSpace(means, weights, scale: meanDistance > 0 ? 1 / meanDistance : 1);
    }

    /// <summary>The samples' coordinates, one sample after another.</summary>
    public float[] Vectors<TTarget>(SampleSet<TTarget> samples)
    {
        float[] vectors = new float[samples.Count * means.Length];
        for (int row = 0; row < samples.Count; row++)
        {
            Coordinates(samples, row).CopyTo(vectors, row * means.Length);
        }

        return vectors;
    }

    private float[] Coordinates<TTarget>(SampleSet<TTarget> samples, int row)
    {
        float[] coordinates = new float[means.Length];
        for (int feature = 0; feature < coordinates.Length; feature++)
        {
            double centred = samples.Columns[feature][row] - means[feature];
            coordinates[feature] = (float)(centred * weights[feature] * scale);
        }

        return coordinates;
    }

    private float MeanDistance<TTarget>(SampleSet<TTarget> samples, SeededRandom random)
    {
        float[] distances = new float[RandomPairs];
        for (int pair = 0; pair < RandomPairs; pair++)
        {
            float[] first = Coordinates(samples, random.Next(samples.Count));
            float[] second = Coordinates(samples, random.Next(samples.Count));
            distances[pair] = TensorPrimitives.Distance(first, second);
        }

        return distances.Average();
    }
}
