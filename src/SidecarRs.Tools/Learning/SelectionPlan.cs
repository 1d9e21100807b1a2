using SidecarRs.Methods.Learning;

namespace SidecarRs.Tools.Learning;

internal enum SelectionUnit
{
    Feature,
    Date,
}

/// <summary>A search that is part of training.</summary>
/// <param name="Data">This has the features that the search chooses among.</param>
/// <param name="Names">These name all that can be chosen.</param>
/// <param name="CreateTrainer">This makes a trainer that first searches and then trains, from a seed.</param>
internal sealed record SelectionPlan<TTarget>(
    TrainingData<TTarget> Data,
    string Title,
    SelectionUnit Unit,
    string[] Names,
    Func<int, ITrainer<TTarget>> CreateTrainer
)
{
    /// <summary>Plans a search among single features.</summary>
    public SelectionPlan(TrainingData<TTarget> data, SearchChoice method, Func<int, ITrainer<TTarget>> createTrainer)
        : this(data, method.Choice().Label, SelectionUnit.Feature, data.Samples.Features.Names, createTrainer) { }
}

/// <summary>A learner that searches for its features in every training.</summary>
internal sealed record SearchingLearner<TTarget>(
    ILearner<TTarget> Learner,
    Func<TrainingData<TTarget>, Job, SelectionPlan<TTarget>> PlanSearch
) : ILearner<TTarget>
{
    public int MostSamples => Learner.MostSamples;

    public double RelativeTime => 5 * Learner.RelativeTime;

    public TrainingPlan<TTarget> Plan(TrainingData<TTarget> data, Job job) =>
        Learner.Plan(data, job) with
        {
            Search = PlanSearch(data, job),
        };
}
