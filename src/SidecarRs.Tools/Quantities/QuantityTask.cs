using SidecarRs.Geo.Plots;
using SidecarRs.Geo.Samples;
using SidecarRs.Methods.Accuracy;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Regression;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Learning;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Quantities;

/// <summary>Learns a quantity. Its scores are the errors of the predictions, and the coverage of their intervals.</summary>
/// <param name="predictions">The held-out predictions are written to this table, if it is given.</param>
internal sealed class QuantityTask(ValueScaleOptions scale, Destination? predictions)
    : LearningTask<float, QuantityValidation>(PlotReader.Instance)
{
    private static readonly ComparisonWords SelectionWords = new(
        Question: "what selection did",
        FirstIsBetter: "Selection lowered the error, by more than chance.",
        SecondIsBetter: "Selection raised the error, by more than chance.",
        MayBeChance: "Selection did not change the error by more than chance; it makes the model smaller."
    );

    /// <summary>Says whether the chosen features do better than all features.</summary>
    public static string DescribeSelection(TrainedRegressor trained)
    {
        if (trained.Scores.Fit is not { } chosen || trained.WithAllFeatures?.Fit is not { } all)
        {
            return "Nothing was held out, so it is not known whether selection helped.";
        }

        var winner = chosen.Figures.RatioTo(all.Figures) switch
        {
            null => Winner.TooFewToTell,
            { High: < 1 } => Winner.First,
            { Low: > 1 } => Winner.Second,
            _ => Winner.Neither,
        };
        string outcome = new PairedComparison(winner, chosen.Independence).Describe(SelectionWords);
        string with = Format.Quantity(chosen.Figures.Rmse.Value);
        string without = Format.Quantity(all.Figures.Rmse.Value);
        return $"{outcome} On samples that the search never saw, the RMSE is {with} with the chosen features and {without} with all.";
    }

    /// <summary>Sums the importance of the features by what they have in common. It gives null if it was not measured.</summary>
    public static ImportanceSums? ImportanceOf(TrainedRegressor trained) =>
        trained.Importance is { } importance ? new ImportanceSums(trained.Samples.Features, importance) : null;

    protected override QuantityValidation Score(Validator<float> validator, Job job) =>
        QuantityValidation.Run(validator, scale.ForIntervals(validator.Data.Samples.Set), job);

    protected override double[]? MeasureImportance(
        TrainingPlan<float> plan,
        LabelledSamples<float> samples,
        QuantityValidation scores,
        Job job
    )
    {
        int seed = plan.Data.Validation.Seed;
        List<HeldOutFold<float>> models = [.. scores.Models];
        if (plan.Search is not null)
        {
            // The folds chose other features, so their models cannot tell what these are worth.
            models.Clear();
            CrossValidation.Predict(plan.CreateTrainer(seed), samples.Set, scores.Folds, job.Silent(), models.Add);
        }

        return models.Count == 0 ? null : PermutationImportance.Measure(models, samples.Set, seed, job);
    }

    protected override Model<float> WithScores(
        Model<float> model,
        LabelledSamples<float> samples,
        QuantityValidation scores
    ) => model with { Quantity = MeasuredQuantity.Of(samples.Set), Interval = scores.Interval };

    protected override void Announce(TrainedRegressor trained, Job job)
    {
        var fit = trained.Scores.Fit;
        fit?.Announce(job);
        if (trained.Selection is { } selection)
        {
            job.Log($"{selection.Summary} {DescribeSelection(trained)}");
        }

        if (predictions is null)
        {
            return;
        }

        if (fit is null)
        {
            throw new InputException(
                "predictions",
                "nothing was held out; give two or more folds, or validation samples."
            );
        }

        fit.WritePredictions(predictions);
    }
}
