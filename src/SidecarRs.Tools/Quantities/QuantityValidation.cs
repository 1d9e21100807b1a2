using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Regression;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Splits;
using SidecarRs.Tools.Learning;

namespace SidecarRs.Tools.Quantities;

/// <summary>What the tests of a regressor showed.</summary>
/// <param name="Fit">This is null if nothing was held out.</param>
/// <param name="Interval">This is null if too little was held out to calibrate it.</param>
/// <param name="Folds">These are the folds of the training samples, which are made beside validation samples too.</param>
/// <param name="Models">These are the models of those folds.</param>
internal sealed record QuantityValidation(
    FitAssessment? Fit,
    PredictionInterval? Interval,
    Folds Folds,
    IReadOnlyList<HeldOutFold<float>> Models
)
{
    // Validation samples are dealt to so many folds, if they must calibrate the interval themselves.
    private const int FoldsOfHoldout = 5;

    /// <summary>An interval's coverage is never measured on the errors that calibrated it.</summary>
    public static QuantityValidation Run(Validator<float> validator, ValueScale scale, Job job)
    {
        var data = validator.Data;
        if (data.Holdout is not { } holdout)
        {
            return CrossValidate(validator, scale, job);
        }

        var plan = job.Plan();
        var calibrating = plan.Add(9);
        var testing = plan.Add(1);

        var inFolds = CrossValidate(validator with { Data = data.InFolds(job.Silent()) }, scale, calibrating.Begin());
        var set = holdout.Samples.Set;
        var heldOut = new HeldOutValues(
            [.. Enumerable.Range(0, set.Count)],
            set.Values,
            validator.Test(repeat: 0, testing.Begin(), score: _ => { }).Predicted,
            [.. Enumerable.Repeat(data.Samples.Set.Values.Average(), set.Count)],
            set.Groups,
            Folds.Of(set, FoldsOfHoldout, data.Validation.Seed).OfSample
        );
        string method = $"Validation samples from '{holdout.Samples.Source.Name}'";
        var fit = new FitAssessment(holdout.Samples, heldOut, method, holdout.Independence);
        float[][] columns = ColumnsOfModel(validator, set);
        if (inFolds.Interval is { } interval)
        {
            return inFolds with { Fit = fit with { Ends = interval.Around(heldOut.Predicted, columns, job.Silent()) } };
        }

        var calibration = new IntervalCalibration(heldOut, columns, scale, job);
        return inFolds with
        {
            Fit = fit with { Ends = calibration.CrossCalibrate() },
            Interval = calibration.Calibrate(),
        };
    }

    /// <summary>After a search, the model takes only some of the samples' features.</summary>
    private static float[][] ColumnsOfModel(Validator<float> validator, SampleSet<float> samples) =>
        validator.Fitted is { } fitted
            ? samples.Columns.Gather(fitted.FeaturesAmong(samples.FeatureCount))
            : samples.Columns;

    private static QuantityValidation CrossValidate(Validator<float> validator, ValueScale scale, Job job)
    {
        var nothing = new QuantityValidation(Fit: null, Interval: null, Folds.None, Models: []);
        if (validator.Data.FoldPlan is not { } plan)
        {
            return nothing;
        }

        var models = new List<HeldOutFold<float>>();
        var (predicted, folds, independence) = validator.Test(repeat: 0, job, models.Add);
        if (models.Count == 0)
        {
            return nothing;
        }

        var samples = validator.Data.Samples;
        float[] values = samples.Set.Values;
        var all = new HeldOutValues(
            [.. Enumerable.Range(0, values.Length)],
            values,
            predicted,
            PlainMeans(values, folds),
            plan.Groups,
            folds.OfSample
        );
        var heldOut = all.Where(row => !float.IsNaN(predicted[row]));
        string method =
            $"{folds.Count}-fold cross-validation, in which each {(plan.Seasons is null ? samples.Grouping : "season")} stays whole";
        var calibration = new IntervalCalibration(heldOut, ColumnsOfModel(validator, samples.Set), scale, job);
        var fit = new FitAssessment(samples, heldOut, method, independence) { Ends = calibration.CrossCalibrate() };
        return new QuantityValidation(fit, calibration.Calibrate(), folds, models);
    }

    /// <summary>Gives each sample the mean of the values that its fold's model learnt from.</summary>
    private static float[] PlainMeans(float[] values, Folds folds)
    {
        float[] means = new float[values.Length];
        for (int fold = 0; fold < folds.Count; fold++)
        {
            float mean = values.Gather(folds.TrainingRows(fold)).DefaultIfEmpty(float.NaN).Average();
            Array.ForEach(folds.HeldOutRows(fold), row => means[row] = mean);
        }

        return means;
    }
}
