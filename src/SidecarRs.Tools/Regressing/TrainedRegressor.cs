using SidecarRs.Geo.Plots;
using SidecarRs.Methods.Accuracy;
using SidecarRs.Methods.Independence;
using SidecarRs.Methods.Regression;
using SidecarRs.Methods.Selection;
using SidecarRs.Methods.Statistics;
using SidecarRs.Methods.Validation;
using SidecarRs.Tools.Classifying;
using SidecarRs.Tools.Models;
using SidecarRs.Tools.Reports;
using SidecarRs.Tools.Selecting;

namespace SidecarRs.Tools.Regressing;

/// <summary>A regressor trained on all samples, with all that is known of how good it is.</summary>
internal sealed class TrainedRegressor
{
    private const int FoldsOfHoldout = 5;

    private readonly PlotData data;
    private readonly RegressionOptions options;

    public TrainedRegressor(PlotData data, RegressionOptions options, Job job)
    {
        this.data = data;
        this.options = options;
        bool searches = options.Select != SearchChoice.None;

        // In units of one training.
        var plan = job.Plan();
        var learning = plan.Add(1, searches ? "Searching" : "Training");
        var validating = plan.Add(data.Folds.Count + 0.1, "Measuring the fit");
        var comparing = plan.Add(searches ? 0.2 : 0);
        var weighing = plan.Add(searches ? 0.2 : 1);

        var trainer = options.CreateTrainer();
        Training = trainer.Train(Candidates.Set, learning.Begin());
        job.WarnOfEach(Training.Warnings);
        var validation = CrossValidate(trainer, Candidates, validating.Begin());
        (Assessment, var interval) = Assess(Training, validation, job);
        Assessment?.Announce(job);

        Samples = Candidates;
        if (Training.Search is { } search)
        {
            Samples = Candidates.WithFeatures(search.Chosen.Features);
            Searches = [search, .. validation?.Trainings.Select(fold => fold.Search!) ?? []];
            WithAllFeatures = AssessWithoutSearch(comparing.Begin().ProgressOnly());
            job.Log($"Kept: {Phrase.List(Samples.Features.Names, most: 40)}. {SelectionVerdict}");

            // The folds chose other features, so their models cannot tell what these are worth.
            validation = CrossValidate(options.Learner.CreateTrainer(Seed), Samples, job.Silent());
        }

        double[]? importance = validation?.MeasureImportance(Seed, weighing.Begin());
        Importance = importance is null ? null : new ImportanceSums(Samples.Features, importance);
        Model = ToModel(interval, importance, job);
    }

    public MeasuredSamples Candidates => data.Samples;

    /// <summary>With the features that the model takes.</summary>
    public MeasuredSamples Samples { get; }

    public RegressionTraining Training { get; }

    public ValueModel Model { get; }

    public string Title => options.Learner.Title;

    /// <summary>Null where nothing was held out.</summary>
    public FitAssessment? Assessment { get; }

    /// <summary>On the same held-out samples; null without a search.</summary>
    public FitAssessment? WithAllFeatures { get; }

    /// <summary>The one on all training samples first, then those of the folds.</summary>
    public IReadOnlyList<SearchRun> Searches { get; } = [];

    public ImportanceSums? Importance { get; }

    public string SelectionVerdict
    {
        get
        {
            if (Assessment is null || WithAllFeatures is null)
            {
                return "Nothing was held out, so it is not known whether selection helped.";
            }

            string outcome = Assessment.Figures.RatioTo(WithAllFeatures.Figures) switch
            {
                null => "The groups of samples are too few to tell what selection did",
                { High: < 1 } => "Selection lowered the error, by more than chance",
                { Low: > 1 } => "Selection raised the error, by more than chance",
                _ => "Selection did not change the error by more than chance; it makes the model smaller",
            };
            string with = Format.Quantity(Assessment.Figures.Rmse.Value);
            string without = Format.Quantity(WithAllFeatures.Figures.Rmse.Value);
            return $"{outcome}. On samples that the search never saw, the RMSE is {with} with the chosen features and {without} with all.";
        }
    }

    private int Seed => options.Judging.Seed;

    public void Save(Destination? model)
    {
        if (options.Predictions is { } predictions)
        {
            var assessment = Assessment
                ?? throw new InputException(
                    "predictions",
                    "nothing was held out; give two or more folds, or validation samples."
                );
            assessment.WritePredictions(predictions);
        }

        if (model is not null)
        {
            ModelFile.Write(Model, model);
        }
    }

    private RegressionValidation? CrossValidate(IRegressionTrainer trainer, MeasuredSamples samples, Job job)
    {
        var validation = data.Folds.Count > 0 ? new RegressionValidation(trainer, samples.Set, data.Folds, job) : null;
        return validation is { HeldOut.Count: > 0 } ? validation : null;
    }

    private FitAssessment? AssessWithoutSearch(Job job)
    {
        var trainer = options.Learner.CreateTrainer(Seed);
        return Assess(trainer.Train(Candidates.Set, job.Silent()), CrossValidate(trainer, Candidates, job), job).Fit;
    }

    /// <summary>An interval's coverage is never measured on the errors that calibrated it.</summary>
    private (FitAssessment? Fit, PredictionInterval? Interval) Assess(
        RegressionTraining training,
        RegressionValidation? folds,
        Job job
    )
    {
        var interval = folds is null ? null : PredictionInterval.Calibrate(folds.HeldOut);
        if (data.Holdout is { } holdout)
        {
            var heldOut = Predict(training, holdout, job);
            float[]? halfWidths = interval is null
                ? PredictionInterval.CrossCalibrate(heldOut)
                : Array.ConvertAll(heldOut.Predicted, interval.HalfWidthAt);
            string judges = $"Validation samples from '{holdout.Source.Name}'";
            var fit = new FitAssessment(holdout, heldOut, halfWidths, judges, data.Dependence);
            return (fit, interval ?? PredictionInterval.Calibrate(heldOut));
        }

        if (folds is null)
        {
            return (null, null);
        }

        string method =
            $"{data.Folds.Count}-fold cross-validation, in which each {Candidates.GroupedBy.Noun} stays whole";
        float[]? ofOtherFolds = PredictionInterval.CrossCalibrate(folds.HeldOut);
        return (new FitAssessment(Candidates, folds.HeldOut, ofOtherFolds, method, data.Dependence), interval);
    }

    private HeldOutValues Predict(RegressionTraining training, MeasuredSamples holdout, Job job)
    {
        var set = holdout.Set;
        return new HeldOutValues(
            [.. Enumerable.Range(0, set.Count)],
            set.Values,
            training.Predict(set.Columns, job),
            [.. Enumerable.Repeat(Candidates.Set.Values.Average(), set.Count)],
            set.Groups,
            Folds.Of(set, FoldsOfHoldout, Seed).OfSample
        );
    }

    private ValueModel ToModel(PredictionInterval? interval, double[]? importance, Job job)
    {
        var set = Samples.Set;
        var chosen = Training.Chosen.Select(setting => (setting.Name, Values: new[] { $"{setting.Value}" }));
        var given = options.Learner.Settings.Where(setting => setting.Values.Length > 0);
        var seen = SeenSamples.GroundOf(Samples.Features.Seen, Samples.AsSeen);
        var values = new Quantiles(set.Values);
        return new ValueModel(
            Samples.Features with
            {
                Seen = seen,
            },
            Training.Regressor,
            new MeasuredQuantity(
                Samples.Name,
                (float)values[0],
                (float)values[1],
                (float)values[0.02],
                (float)values[0.98]
            ),
            Minima: Array.ConvertAll(set.Columns, column => column.Min()),
            Maxima: Array.ConvertAll(set.Columns, column => column.Max()),
            Settings: [.. given.Concat(chosen).DistinctBy(setting => setting.Name), ("seed", [$"{Seed}"])]
        )
        {
            Interval = interval,
            PixelMetres = Samples.Features.Halo > 0 ? Samples.Grid?.PixelMetres : null,
            Applicability = new(() => Applicability.Fit(set.AsOneClass(), importance, Seed, job.Silent())),
        };
    }
}
