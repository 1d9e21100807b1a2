using SidecarRs.Methods.Classifiers.Trees;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Methods.Regression;

/// <summary>Gradient boosting of the squared error, by LightGBM.</summary>
public sealed record BoostedRegressionTrainer(int Rounds, int Seed, double LearningRate = 0.1) : ITrainer<float>
{
    // With LightGBM's own 20 a leaf, fewer than 40 plots could not be split at all.
    private const int FewestLeaves = 10;

    public Training<float> Train(SampleSet<float> samples, Job job)
    {
        var boosting = new BoostingTrainer(Rounds, Seed, LearningRate);
        float[] columns = BoostingTrainer.ColumnAfterColumn(samples.AsOneClass());
        using var booster = boosting.Fit(
            columns,
            samples.Values,
            "regression",
            samples.Count / FewestLeaves,
            job.Cancellation
        );
        DecisionTree[] trees = [.. BoostingTrainer.Export(booster, label: 0)];
        return new Training<float>(new TreeSum(samples.FeatureCount, trees, divisor: 1));
    }
}
