using SidecarRs.Methods.Features;
using SidecarRs.Methods.Learning;
using SidecarRs.Tools.Framework.Reporting;

namespace SidecarRs.Tools.Learning;

/// <summary>A way to learn classes or a quantity: one method with its settings, a search around it, or the automatic recipe.</summary>
internal interface ILearner<TTarget>
{
    /// <summary>It learns from at most so many samples, unless the analyst asks for more.</summary>
    int MostSamples { get; }

    /// <summary>About how long it trains, where mapping an image takes 1. It only shares out the progress bar.</summary>
    double RelativeTime { get; }

    /// <summary>Looks at the samples and their images, and says what will be trained on which features.</summary>
    TrainingPlan<TTarget> Plan(TrainingData<TTarget> data, Job job);
}

/// <summary>What is to be trained, in the folds as on all samples.</summary>
/// <param name="Settings">The model records these.</param>
/// <param name="CreateTrainer">This makes a trainer from a seed. It does not include the search.</param>
internal sealed record TrainingPlan<TTarget>(
    TrainingData<TTarget> Data,
    string Title,
    (string Name, string[] Values)[] Settings,
    Func<int, ITrainer<TTarget>> CreateTrainer
)
{
    /// <summary>This names the method in a sentence for a paper, with its settings and its source.</summary>
    public string? Method { get; init; }

    /// <summary>The search that chooses the features as a part of every training, if there is one.</summary>
    public SelectionPlan<TTarget>? Search { get; init; }

    /// <summary>
    /// A learner whose folds are stricter than its map needs, to be safe, gives here the folds that stand for the map itself.
    /// </summary>
    public FoldPlan? FoldsLikeTheMap { get; init; }

    /// <summary>Finds out what only this learner can say of its finished model, which takes the given features.</summary>
    public Func<Training<TTarget>, FeatureSet, Job, LearnerFindings> Inspect { get; init; } =
        (_, _, _) => new LearnerFindings();
}

/// <summary>What a learner says of its own model. One that has more to say, such as a forest's out-of-bag error, derives from this.</summary>
internal record LearnerFindings
{
    /// <summary>How much each feature counts. The area of applicability weighs the features by it.</summary>
    public double[]? Importance { get; init; }

    /// <summary>The settings that the learner chose by itself, for the model to record.</summary>
    public (string Name, string[] Values)[] Settings { get; init; } = [];

    /// <summary>Describes the model in a report.</summary>
    public virtual IEnumerable<Block> Blocks(string title) => [new Paragraph($"{title}.")];
}
