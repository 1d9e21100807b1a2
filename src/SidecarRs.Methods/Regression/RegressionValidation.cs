using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Validation;

namespace SidecarRs.Methods.Regression;

/// <summary>A cross-validation of a regressor, with each fold's training.</summary>
public sealed class RegressionValidation
{
    // Every feature costs a prediction from all of them, so the work grows with the square of their number.
    private const int MostFeaturesToPermute = 2000;
    private const double ValuesToPermute = 1e8;
    private const int MostRowsToPermute = 1000;

    private readonly List<(RegressionTraining Training, ValueSet HeldOut)> tested = [];

    public RegressionValidation(IRegressionTrainer trainer, ValueSet samples, Folds folds, Job job)
    {
        (float Value, float Mean)[] PredictFold(int[] trainingRows, int[] heldOutRows, Job foldJob)
        {
            if (trainingRows.Length == 0)
            {
                return Array.ConvertAll(heldOutRows, _ => (float.NaN, float.NaN));
            }

            var learnt = samples.WithRows(trainingRows);
            var heldOut = samples.WithRows(heldOutRows);
            var training = trainer.Train(learnt, foldJob.ProgressOnly());
            tested.Add((training, heldOut));

            float mean = learnt.Values.Average();
            return Array.ConvertAll(training.Predict(heldOut.Columns, foldJob), value => (value, mean));
        }

        var predicted = CrossValidation.Predict(folds, PredictFold, (Value: float.NaN, Mean: float.NaN), job);
        var all = new HeldOutValues(
            [.. Enumerable.Range(0, samples.Count)],
            samples.Values,
            Array.ConvertAll(predicted, one => one.Value),
            Array.ConvertAll(predicted, one => one.Mean),
            samples.Groups,
            folds.OfSample
        );
        HeldOut = all.Where(row => !float.IsNaN(all.Predicted[row]));
    }

    public HeldOutValues HeldOut { get; }

    public IEnumerable<RegressionTraining> Trainings => tested.Select(fold => fold.Training);

    /// <summary>Per feature, how much the held-out RMSE rises when it is shuffled (Breiman 2001). Null for very many features.</summary>
    public double[]? MeasureImportance(int seed, Job job)
    {
        int featureCount = tested[0].HeldOut.FeatureCount;
        if (featureCount > MostFeaturesToPermute)
        {
            return null;
        }

        int mostRows = (int)Math.Min(MostRowsToPermute, ValuesToPermute / featureCount / featureCount);
        var folds = tested.ConvertAll(fold =>
            (fold.Training, HeldOut: Stratification.Subsample(fold.HeldOut, mostRows, new SeededRandom(seed)))
        );

        double RmseWith(int? shuffled)
        {
            double squares = 0;
            foreach (var (training, heldOut) in folds)
            {
                float[][] columns = [.. heldOut.Columns];
                if (shuffled is int feature)
                {
                    columns[feature] = [.. columns[feature]];
                    new SeededRandom(seed, feature).Shuffle(columns[feature]);
                }

                squares += ErrorScorer.SquaredError(training.Predict(columns, job), heldOut.Values);
            }

            return Math.Sqrt(squares / folds.Sum(fold => fold.HeldOut.Count));
        }

        double plain = RmseWith(shuffled: null);
        return job.Map(featureCount, feature => RmseWith(feature) - plain);
    }
}
