using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Methods.Regression;

/// <summary>Measures how much the held-out RMSE rises when a feature is shuffled (Breiman 2001).</summary>
public static class PermutationImportance
{
    // Every feature costs a prediction from all of them, so the work grows with the square of their number.
    private const int MostFeatures = 2000;
    private const double MostValues = 1e8;
    private const int MostRows = 1000;

    /// <returns>The rise for each feature, or null if the features are too many.</returns>
    public static double[]? Measure(
        IReadOnlyList<HeldOutFold<float>> folds,
        SampleSet<float> samples,
        int seed,
        Job job
    )
    {
        int featureCount = samples.FeatureCount;
        if (featureCount > MostFeatures)
        {
            return null;
        }

        int mostRows = (int)Math.Min(MostRows, MostValues / featureCount / featureCount);
        SampleSet<float>[] testSets =
        [
            .. folds.Select(fold => samples.WithRows(fold.Rows).Subsample(mostRows, new SeededRandom(seed))),
        ];

        double plain = RmseWith(shuffled: null);
        return job.Map(featureCount, feature => RmseWith(feature) - plain);

        double RmseWith(int? shuffled)
        {
            double squares = 0;
            foreach (var (fold, testSet) in folds.Zip(testSets))
            {
                float[][] columns = [.. testSet.Columns];
                if (shuffled is int feature)
                {
                    columns[feature] = [.. columns[feature]];
                    new SeededRandom(seed, feature).Shuffle(columns[feature]);
                }

                float[] predicted = fold.Training.Predict(columns, job.SilentOnOneThread());
                squares += ErrorScorer.SquaredError(predicted, testSet.Values);
            }

            return Math.Sqrt(squares / testSets.Sum(testSet => testSet.Count));
        }
    }
}
