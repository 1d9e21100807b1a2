using MathNet.Numerics.LinearAlgebra;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Methods.Statistics;

/// <summary>The mean and sample covariance (divisor n − 1) of some samples.</summary>
public sealed record Moments(int Count, double[] Mean, Matrix<double> Covariance)
{
    // 400 MB for all classes together, of which fitting them makes several copies.
    private const int MostCovariances = 50_000_000;

    public static Moments[] PerClass(SampleSet<int> samples, Job job)
    {
        int[][] rowsByClass = samples.RowsByClass();
        int classCount = rowsByClass.Length;
        if (classCount * Math.Pow(samples.FeatureCount, 2) > MostCovariances)
        {
            throw new InputException(
                InputRole.Features,
                $"the covariances of {samples.FeatureCount:N0} features in {classCount} classes are more than the limit "
                    + $"of {MostCovariances:N0} values; use fewer features, or the random forest."
            );
        }

        return job.Map(classCount, label => Of(samples.Columns, rowsByClass[label], job));
    }

    /// <summary>Measures all samples together, whatever their class.</summary>
    public static Moments OfAll(SampleSet<int> samples, Job job) =>
        PerClass(samples.AsOneClass(), job.MessagesOnly())[0];

    /// <summary>Measures a single variable. The standard deviation has the divisor n.</summary>
    public static (double Mean, double Deviation) MeanAndDeviation(ReadOnlySpan<float> values)
    {
        double sum = 0;
        foreach (float value in values)
        {
            sum += value;
        }

        double mean = sum / values.Length;
        double sumOfSquares = 0;
        foreach (float value in values)
        {
            sumOfSquares += (value - mean) * (value - mean);
        }

        return (mean, Math.Sqrt(sumOfSquares / values.Length));
    }

    public Moments WithFeatures(int[] features)
    {
        int size = features.Length;
        var covariance = Matrix<double>.Build.Dense(size, size, (i, j) => Covariance.At(features[i], features[j]));
        return new Moments(Count, Mean.Gather(features), covariance);
    }

    private static Moments Of(float[][] columns, int[] rows, Job job)
    {
        float[][] values = Array.ConvertAll(columns, column => column.Gather(rows));
        var scatter = Scatter.Of(values, weights: null, job.Cancellation);

        // A single sample's covariance would be 0 / 0, and is taken as zero.
        var covariance =
            rows.Length > 1 ? scatter.Covariance : Matrix<double>.Build.Dense(columns.Length, columns.Length);
        return new Moments(rows.Length, scatter.Mean, covariance);
    }
}
