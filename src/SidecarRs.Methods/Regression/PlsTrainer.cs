using System.Numerics.Tensors;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Splits;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Regression;

/// <summary>Partial least squares for one quantity, on standardised features (Wold, Sjöström and Eriksson 2001).</summary>
/// <param name="Components">If this is null, the number with the least error in grouped folds of the training samples is taken.</param>
public sealed record PlsTrainer(int? Components, int Seed) : ITrainer<float>
{
    private const int MostComponents = 20;
    private const int FoldCount = 5;

    // A component with less than this share of the first one's variance is rounding noise.
    private const double LeastVarianceShare = 1e-12;

    public Training<float> Train(SampleSet<float> samples, Job job)
    {
        var models = Fit(samples, Components ?? ChooseComponents(samples, job), job);
        return new Training<float>(models[^1]) { Chosen = [("components", models.Count - 1)] };
    }

    /// <summary>Fits the components by NIPALS.</summary>
    /// <returns>The models of no component, of one, and so on, as far as the features go.</returns>
    private static List<LinearRegressor> Fit(SampleSet<float> samples, int components, Job job)
    {
        var moments = Array.ConvertAll(samples.Columns, column => Moments.MeanAndDeviation(column));
        double[] factors = Array.ConvertAll(moments, one => one.Deviation > 0 ? 1 / one.Deviation : 0);
        float[] centre = Array.ConvertAll(moments, one => (float)one.Mean);
        double[][] x = [.. samples.Columns.Select((column, j) => Centred(column, moments[j].Mean, factors[j]))];
        double mean = Moments.MeanAndDeviation(samples.Values).Mean;
        double[] y = Centred(samples.Values, mean, factor: 1);

        double[] coefficients = new double[x.Length];
        LinearRegressor Model() =>
            new(centre, [.. coefficients.Zip(factors, (weight, factor) => (float)(weight * factor))], (float)mean);

        List<LinearRegressor> models = [Model()];
        var earlier = new List<(double[] Loadings, double[] Rotation)>();
        double firstVariance = 0;
        while (models.Count <= Math.Min(components, x.Length))
        {
            job.ThrowIfCancelled();
            double[] weights = Array.ConvertAll(x, column => TensorPrimitives.Dot<double>(column, y));
            TensorPrimitives.Divide(weights, TensorPrimitives.Norm<double>(weights), weights);
            double[] scores = Combine(x, weights);
            double variance = TensorPrimitives.SumOfSquares<double>(scores);
            if (!(variance > LeastVarianceShare * firstVariance))
            {
                break;
            }

            firstVariance = Math.Max(firstVariance, variance);
            double[] loadings = Array.ConvertAll(x, column => Deflate(column, scores, variance));
            double slope = Deflate(y, scores, variance);

            // The weights apply to the deflated features, and the rotation gives the same scores from the original ones.
            double[] rotation = [.. weights];
            foreach (var one in earlier)
            {
                double overlap = TensorPrimitives.Dot<double>(one.Loadings, weights);
                TensorPrimitives.MultiplyAdd(one.Rotation, -overlap, rotation, rotation);
            }

            earlier.Add((loadings, rotation));
            TensorPrimitives.MultiplyAdd(rotation, slope, coefficients, coefficients);
            models.Add(Model());
        }

        return models;
    }

    private static double[] Centred(float[] values, double mean, double factor) =>
        Array.ConvertAll(values, value => (value - mean) * factor);

    private static double[] Combine(double[][] columns, double[] weights)
    {
        double[] sum = new double[columns[0].Length];
        foreach (var (column, weight) in columns.Zip(weights))
        {
            TensorPrimitives.MultiplyAdd(column, weight, sum, sum);
        }

        return sum;
    }

    /// <summary>Takes out of a column what the scores explain.</summary>
    /// <returns>The column's slope on the scores.</returns>
    private static double Deflate(double[] column, double[] scores, double squaredScores)
    {
        double slope = TensorPrimitives.Dot<double>(column, scores) / squaredScores;
        TensorPrimitives.MultiplyAdd(scores, -slope, column, column);
        return slope;
    }

    private int ChooseComponents(SampleSet<float> samples, Job job)
    {
        var folds = Folds.ForChoosing(samples, FoldCount, Seed);
        double[] errors = new double[MostComponents];
        for (int fold = 0; fold < folds.Count; fold++)
        {
            var models = Fit(samples.WithRows(folds.TrainingRows(fold)), MostComponents, job);
            var heldOut = samples.WithRows(folds.HeldOutRows(fold));
            for (int components = 1; components <= MostComponents; components++)
            {
                var model = models[Math.Min(components, models.Count - 1)];
                float[] predicted = model.Predict(heldOut.Columns, job.SilentOnOneThread());
                errors[components - 1] += ErrorScorer.SquaredError(predicted, heldOut.Values);
            }
        }

        return Array.IndexOf(errors, errors.Min()) + 1;
    }
}
