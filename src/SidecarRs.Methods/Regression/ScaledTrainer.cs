using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Methods.Regression;

/// <summary>Trains a regressor on a <see cref="ValueScale"/>.</summary>
/// <param name="Trainer">This may search for features.</param>
/// <param name="WithoutSearch">This is the same method without that search.</param>
public sealed record ScaledTrainer(ITrainer<float> Trainer, ITrainer<float> WithoutSearch, ValueScale Scale, int Seed)
    : ITrainer<float>
{
    private const int FoldCount = 3;

    public Training<float> Train(SampleSet<float> samples, Job job)
    {
        var scaled = samples with { Targets = Array.ConvertAll(samples.Values, Scale.Forward) };
        var training = Trainer.Train(scaled, job);
        var kept = scaled.WithFeatures(training.FeaturesAmong(samples.FeatureCount));
        float factor = Scale.IsLogarithmic ? RatioOfMeans(kept, training.Model, job.Silent()) : 1;
        return training with { Model = new ScaledRegressor(training.Model, Scale, factor) };
    }

    /// <summary>
    /// Finds the factor that gives the predictions the measurements' mean (Snowdon 1991). A forest fits its own samples too
    /// closely to show it, so the predictions are held out.
    /// </summary>
    private float RatioOfMeans(SampleSet<float> logarithms, FittedModel<float> model, Job job)
    {
        var folds = Folds.ForChoosing(logarithms, FoldCount, Seed);
        float[] predicted =
            folds.Count > 1
                ? CrossValidation.Predict(WithoutSearch, logarithms, folds, job)
                : model.Predict(logarithms.Columns, job);

        // One wild extrapolation must not shrink the whole map.
        float highest = logarithms.Values.Max();
        int[] tested = logarithms.RowsWhere(row => !float.IsNaN(predicted[row]));
        double measuredSum = tested.Sum(row => Math.Exp(logarithms.Values[row]));
        double predictedSum = tested.Sum(row => Math.Exp(Math.Min(highest, predicted[row])));
        return predictedSum > 0 ? (float)(measuredSum / predictedSum) : 1;
    }
}
