using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Selection;

namespace SidecarRs.Methods.Regression;

/// <summary>A fitted regressor, with what its trainer chose on the way.</summary>
public sealed record RegressionTraining(Regressor Regressor)
{
    /// <summary>Null if it takes all the features that the trainer was given.</summary>
    public SearchRun? Search { get; init; }

    /// <summary>The settings that were chosen in folds of the training samples.</summary>
    public IReadOnlyList<(string Name, double Value)> Chosen { get; init; } = [];

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <param name="columns">The same features as the trainer was given.</param>
    public float[] Predict(float[][] columns, Job job) =>
        Regressor.Predict(Search is null ? columns : columns.Gather(Search.Chosen.Features), job.Cancellation);
}
