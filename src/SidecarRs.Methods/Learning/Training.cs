using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Methods.Learning;

/// <summary>A learning method with its settings. The same samples give the same model on any number of threads.</summary>
public interface ITrainer<TTarget>
{
    /// <param name="samples">Samples of classes have two or more classes, and none of these is empty.</param>
    Training<TTarget> Train(SampleSet<TTarget> samples, Job job);
}

/// <summary>The outcome of a search for features.</summary>
/// <param name="Progress">This is the score of the best subset so far, after each generation or step.</param>
public sealed record SearchRun(FeatureMask Chosen, int Evaluations, IReadOnlyList<double> Progress);

/// <summary>A fitted model. A trainer that has more to say of its work returns a record derived from this.</summary>
public record Training<TTarget>(FittedModel<TTarget> Model)
{
    /// <summary>Departures from the plain method, which the analyst must hear of.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The settings that were chosen in folds of the training samples.</summary>
    public IReadOnlyList<(string Name, double Value)> Chosen { get; init; } = [];

    /// <summary>The search that chose the model's features. It is null if the model takes all features.</summary>
    public SearchRun? Search { get; private init; }

    private int[]? KeptFeatures { get; init; }

    /// <summary>Says that the model was trained on only some of the features.</summary>
    public Training<TTarget> After(SearchRun search, int[] keptFeatures) =>
        this with
        {
            Search = search,
            KeptFeatures = keptFeatures,
        };

    /// <summary>Lists the features that the model takes, among those that the trainer was given.</summary>
    public int[] FeaturesAmong(int count) => KeptFeatures ?? [.. Enumerable.Range(0, count)];

    /// <param name="columns">These are the same features as the trainer was given.</param>
    /// <param name="probabilities">If it is given, each class's array is filled.</param>
    public TTarget[] Predict(float[][] columns, Job job, float[][]? probabilities = null) =>
        Model.Predict(columns.Gather(FeaturesAmong(columns.Length)), job, probabilities);
}
