using MathNet.Numerics.LinearAlgebra;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Classifiers.Linear;

/// <summary>
/// Linear discriminant analysis: normal distributions that share one covariance. Each class's correlations are first
/// shrunk by the rule of Ledoit and Wolf 2004, so it works with more features than samples.
/// </summary>
/// <param name="ProportionalPriors">Weigh each class by its share of the samples instead of equally.</param>
public sealed record DiscriminantTrainer(bool ProportionalPriors = false) : ITrainer<int>
{
    // This is in standard units. Classes of one or two samples are not shrunk, and would leave the covariance singular.
    private const double SmallestVariance = 1e-8;

    public Training<int> Train(SampleSet<int> samples, Job job)
    {
        var plan = job.Plan();
        var measuring = plan.Add(7);
        var shrinking = plan.Add(3);

        var units = new StandardUnits(samples);
        var moments = Moments.PerClass(units.Samples, measuring.Begin());
        int[][] rows = samples.RowsByClass();
        var covariances = shrinking
            .Begin()
            .Map(samples.ClassCount, label => ShrunkCovariance(moments[label], units.Samples.Columns, rows[label]));

        double Prior(int label) =>
            ProportionalPriors ? rows[label].Length / (double)samples.Count : 1.0 / samples.ClassCount;

        var pooled = Matrix<double>.Build.DenseDiagonal(samples.FeatureCount, SmallestVariance);
        foreach (var (label, covariance) in covariances.Index())
        {
            pooled += covariance * Prior(label);
        }

        double[] factor = pooled.ToRowMajorArray();
        Cholesky.Factor(factor, floors: new double[samples.FeatureCount]);

        var weights = Matrix<double>.Build.Dense(samples.FeatureCount, samples.ClassCount);
        var biases = Vector<double>.Build.Dense(samples.ClassCount);
        for (int label = 0; label < samples.ClassCount; label++)
        {
            job.ThrowIfCancelled();
            double[] solved = [.. moments[label].Mean];
            Cholesky.Solve(factor, solved);
            weights.SetColumn(label, solved);

            var mean = Vector<double>.Build.Dense(moments[label].Mean);
            biases[label] = Math.Log(Prior(label)) - (weights.Column(label) * mean / 2);
        }

        return new Training<int>(units.ToClassifier(weights, biases));
    }

    /// <summary>Gives the shrunk covariance of one class, with the divisor n.</summary>
    private static Matrix<double> ShrunkCovariance(Moments moments, float[][] columns, int[] rows)
    {
        var covariance = moments.Covariance * ((rows.Length - 1.0) / rows.Length);

        // A feature that is constant in this class keeps the deviation of all samples as its unit.
        var deviations = covariance.Diagonal().Map(variance => variance > SmallestVariance ? Math.Sqrt(variance) : 1);
        var scales = deviations.OuterProduct(deviations);
        var correlation = covariance.PointwiseDivide(scales);

        double[] squaredLengths = new double[rows.Length];
        for (int feature = 0; feature < columns.Length; feature++)
        {
            for (int i = 0; i < rows.Length; i++)
            {
                double score = (columns[feature][rows[i]] - moments.Mean[feature]) / deviations[feature];
                squaredLengths[i] += score * score;
            }
        }

        // The share of the distance from the target that the noise of the estimate explains.
        var target = Matrix<double>.Build.DenseDiagonal(columns.Length, correlation.Trace() / columns.Length);
        double distance = Math.Pow((correlation - target).FrobeniusNorm(), 2);
        double meanFourthPower = squaredLengths.Average(length => length * length);
        double noise = (meanFourthPower - Math.Pow(correlation.FrobeniusNorm(), 2)) / rows.Length;
        double shrinkage = distance > 0 ? Math.Clamp(noise / distance, 0, 1) : 0;

        var shrunk = (correlation * (1 - shrinkage)) + (target * shrinkage);
        return shrunk.PointwiseMultiply(scales);
    }
}
