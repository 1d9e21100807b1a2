using SidecarRs.Geo.Tables;
using SidecarRs.Methods.Regression;
using SidecarRs.Methods.Selection;
using SidecarRs.Methods.Validation;
using SidecarRs.Tools.Selecting;
using SidecarRs.Tools.Validating;

namespace SidecarRs.Tools.Regressing;

/// <summary>How a quantity is learnt, and how that is judged.</summary>
internal sealed record RegressionOptions
{
    [Include]
    public RegressorOptions Learner { get; init; } = new();

    [Parameter(
        "Feature selection",
        "Searches the few features that give the least error, and learns from those. It takes a minute or more.",
        Only = ["none", "ga", "pso", "gsa", "forward"]
    )]
    public SearchChoice Select { get; init; }

    [Include(Advanced = true, Without = [nameof(SearchOptions.Fitness)])]
    public SearchOptions Search { get; init; } = new();

    [Include(Advanced = true, Without = [nameof(ValidationOptions.ValidationField), nameof(ValidationOptions.Repeats)])]
    public ValidationOptions Judging { get; init; } = new();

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

    /// <summary>With the search, if there is one.</summary>
    public IRegressionTrainer CreateTrainer()
    {
        var learner = Learner.CreateTrainer(Judging.Seed);
        if (Select == SearchChoice.None)
        {
            return learner;
        }

        var quick = Learner.CreateQuickTrainer(Judging.Seed);
        Func<int[], double> Scorer(ValueSet samples, Folds folds, Job job)
        {
            var scorer = new ErrorScorer(samples, folds, job);
            return features => scorer.Score(quick, features);
        }

        var selector = new FeatureSelector<ValueSet>((_, _) => Search.CreateSearch(Select), Scorer, Judging.Seed)
        {
            MostFeatures = Search.MaxFeatures,
            MostSamples = Search.SearchSamples,
            Penalty = Search.SizePenalty,
        };
        return new SelectingRegressionTrainer(selector, learner);
    }
}
