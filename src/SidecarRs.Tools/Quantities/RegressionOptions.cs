using SidecarRs.Methods.Regression;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Selection;
using SidecarRs.Methods.Splits;
using SidecarRs.Tools.Learning;
using SidecarRs.Tools.Quantities.Learners;

namespace SidecarRs.Tools.Quantities;

/// <summary>How a quantity is learnt, and how that is tested.</summary>
internal sealed record RegressionOptions
{
    [Include]
    public RegressorOptions Learner { get; init; } = new();

    [Include]
    public ValueScaleOptions Scale { get; init; } = new();

    [Parameter(
        "Feature selection",
        "Searches the few features that give the least error, and learns from those. It takes a minute or more.",
        Only = ["none", "ga", "pso", "gsa", "forward", "aco"]
    )]
    public SearchChoice Select { get; init; }

    [Include(Advanced = true, Without = [nameof(SearchOptions.Fitness)])]
    public SearchOptions Search { get; init; } = new();

    [Include(Advanced = true, Without = [nameof(ValidationOptions.ValidationField), nameof(ValidationOptions.Repeats)])]
    public ValidationOptions Validation { get; init; } = new();

    [Parameter(
        "Value field of the validation samples",
        "If its name differs from that of the training samples.",
        Parents = ["validation"],
        Advanced = true
    )]
    public Field? ValidationField { get; init; }

    [Parameter(
        "Held-out predictions",
        "Each plot's measurement beside the prediction and the interval of a model that had not seen it.",
        Kind = Kind.TableOutput,
        Advanced = true
    )]
    public Destination? Predictions { get; init; }

    /// <summary>Sets up the run that learns from these plots.</summary>
    public LearningRun<float, QuantityValidation> RunOn(PlotOptions plots, Job job)
    {
        Learner.WarnOfUnusedSettings(job);
        ILearner<float> learner =
            Select == SearchChoice.None ? Learner : new SearchingLearner<float>(Learner, PlanSearch);
        var validation = Validation with { ValidationField = ValidationField };
        return new(new QuantityTask(Scale, Predictions), Scale.ApplyTo(learner), plots.ToSampleOptions(), validation);
    }

    private SelectionPlan<float> PlanSearch(TrainingData<float> data, Job job) =>
        new(data, Select, CreateSelectingTrainer);

    private SelectingTrainer<float> CreateSelectingTrainer(int seed)
    {
        var quick = Learner.CreateQuickTrainer(seed);
        Func<int[], double> CreateScorer(SampleSet<float> samples, Folds folds, Job job)
        {
            var scorer = new ErrorScorer(samples, folds, job);
            return features => scorer.Score(quick, features);
        }

        var selector = Search.CreateSelector<float>((_, _) => Search.CreateSearch(Select), CreateScorer, seed);
        return new SelectingTrainer<float>(selector, Learner.CreateTrainer(seed));
    }
}
