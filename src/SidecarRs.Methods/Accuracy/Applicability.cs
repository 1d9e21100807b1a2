using System.Numerics.Tensors;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Splits;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Accuracy;

/// <summary>
/// The area of applicability of Meyer and Pebesma 2021: where an image is like enough to the training samples for
/// the cross-validated accuracy to hold. A pixel's dissimilarity index is its distance to the nearest training sample,
/// divided by the mean distance between training samples.
/// </summary>
/// <param name="Factors">Each feature's factor standardises it, weighs it and divides by that mean distance, all in one.</param>
/// <param name="Vectors">Training samples as (value − mean) · factor, one after another.</param>
/// <param name="Threshold">The highest dissimilarity at which the model applies.</param>
public sealed record Applicability(float[] Means, float[] Factors, float[] Vectors, float Threshold)
{
    // Every pixel is compared with every sample that is kept, and the model file holds them all.
    private const int FewestSamples = 300;
    private const int MostSamples = 3000;
    private const int MostValues = 600_000;

    private const int FoldCount = 5;
    private const double WhiskerLength = 1.5;
    private const int SamplesAtOnce = 32;

    /// <param name="importance">There is one value for each feature. If it is null, all count alike.</param>
    public static Applicability Fit<TTarget>(SampleSet<TTarget> all, double[]? importance, int seed, Job job)
    {
        int sampleLimit = Math.Clamp(MostValues / all.FeatureCount, FewestSamples, MostSamples);
        var samples = all.Subsample(sampleLimit, new SeededRandom(seed));

        var space = WeightedSpace.Fit(samples, importance, new SeededRandom(seed, stream: 1));
        var dissimilarities = DissimilaritiesToOtherFolds(space, samples, ChooseFolds(samples, seed), job);
        return new Applicability(space.Means, space.Factors, space.Vectors(samples), UpperWhisker(dissimilarities));
    }

    /// <summary>Tells which pixels are within the threshold, far more quickly than their dissimilarities would.</summary>
    public NearSamples Search => LazyInitializer.EnsureInitialized(ref field, () => new NearSamples(this));

    /// <summary>Gives a feature's values in the samples that were kept. It gives null for a feature that has no weight.</summary>
    public float[]? ValuesOf(int feature)
    {
        var samples = Enumerable.Range(0, Vectors.Length / Means.Length);
        return Factors[feature] > 0
            ?
            [
                .. samples.Select(sample =>
                    (Vectors[(sample * Means.Length) + feature] / Factors[feature]) + Means[feature]
                ),
            ]
            : null;
    }

    /// <summary>Each pixel's dissimilarity index; NaN where a feature is missing.</summary>
    public float[] Dissimilarity(float[][] columns, CancellationToken cancellation)
    {
        // |x − v|² = |x|² + (−2v, |v|²)·(x, 1), so one matrix product compares a panel of pixels x with all samples v.
        int featureCount = Means.Length;
        int sampleCount = Vectors.Length / featureCount;
        int termsPerSample = featureCount + 1;
        float[] sampleTerms = SampleTerms(Vectors, featureCount);
        float[] pixels = new float[termsPerSample * Panel.Width];
        pixels.Row(featureCount).Fill(1);

        float[] products = new float[SamplesAtOnce * Panel.Width];
        float[] smallestProducts = new float[Panel.Width];
        float[] squaredLengths = new float[Panel.Width];
        float[] result = new float[columns[0].Length];
        for (int start = 0; start < result.Length; start += Panel.Width)
        {
            cancellation.ThrowIfCancellationRequested();
            int pixelCount = Math.Min(Panel.Width, result.Length - start);
            for (int feature = 0; feature < featureCount; feature++)
            {
                columns[feature].AsSpan(start, pixelCount).CopyTo(pixels.Row(feature));
            }

            Panel.CentreAndScale(pixels, Means, Factors, pixels);
            Array.Fill(smallestProducts, float.PositiveInfinity);
            for (int first = 0; first < sampleCount; first += SamplesAtOnce)
            {
                var batch = products.Rows(0, Math.Min(SamplesAtOnce, sampleCount - first));
                Panel.Multiply(sampleTerms.AsSpan(first * termsPerSample), termsPerSample, pixels, batch);
                Panel.KeepSmallest(batch, smallestProducts);
            }

            Panel.SumOfSquares(pixels.Rows(0, featureCount), squaredLengths);
            for (int pixel = 0; pixel < pixelCount; pixel++)
            {
                float squaredDistance = squaredLengths[pixel] + smallestProducts[pixel];
                result[start + pixel] = MathF.Sqrt(Math.Max(0, squaredDistance));
            }
        }

        return result;
    }

    private static Folds ChooseFolds<TTarget>(SampleSet<TTarget> samples, int seed)
    {
        var grouped = Folds.Of(samples, FoldCount, seed);
        if (grouped.Count > 0)
        {
            return grouped;
        }

        // No group can be held out, so alternate samples stand in. They are neighbours, which makes the threshold strict.
        int[] alternating = [.. Enumerable.Range(0, samples.Count).Select(row => row % 2)];
        return new Folds(alternating, Count: 2);
    }

    /// <summary>The dissimilarities that the model met in cross-validation.</summary>
    private static float[] DissimilaritiesToOtherFolds<TTarget>(
        WeightedSpace space,
        SampleSet<TTarget> samples,
        Folds folds,
        Job job
    )
    {
        float[][] byFold = job.Map(folds.Count, fold =>
        {
            var training = samples.WithRows(samples.RowsWhere(row => folds.OfSample[row] != fold));
            var heldOut = samples.WithRows(samples.RowsWhere(row => folds.OfSample[row] == fold));
            var ofTraining = new Applicability(space.Means, space.Factors, space.Vectors(training), Threshold: 0);
            return ofTraining.Dissimilarity(heldOut.Columns, job.Cancellation);
        });
        return [.. byFold.SelectMany(ofFold => ofFold)];
    }

    /// <summary>The limit beyond which a box plot calls values outliers, or their maximum if that is lower.</summary>
    private static float UpperWhisker(float[] values)
    {
        var quantiles = new Quantiles(values);
        double lowerQuartile = quantiles[0.25];
        double upperQuartile = quantiles[0.75];
        double maximum = quantiles[1];
        double outlierLimit = upperQuartile + (WhiskerLength * (upperQuartile - lowerQuartile));
        return (float)Math.Min(maximum, outlierLimit);
    }

    /// <summary>(−2v, |v|²) for each training sample v, one after another.</summary>
    internal static float[] SampleTerms(float[] vectors, int featureCount)
    {
        int sampleCount = vectors.Length / featureCount;
        float[] terms = new float[sampleCount * (featureCount + 1)];
        for (int sample = 0; sample < sampleCount; sample++)
        {
            var vector = vectors.AsSpan(sample * featureCount, featureCount);
            var ofSample = terms.AsSpan(sample * (featureCount + 1), featureCount + 1);
            TensorPrimitives.Multiply(vector, -2, ofSample);
            ofSample[featureCount] = TensorPrimitives.SumOfSquares<float>(vector);
        }

        return terms;
    }
}
