using SidecarRs.Geo.Samples;
using SidecarRs.Methods.Accuracy;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Splits;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Learning;

/// <summary>
/// Trains a model on all samples, and tests it on samples that it has not seen. Classes and quantities differ only in how
/// their samples are read and their predictions are scored.
/// </summary>
internal abstract class LearningTask<TTarget, TScores>(SampleReader<TTarget> reader)
    where TScores : class
{
    public SampleReader<TTarget> Reader => reader;

    public TrainedModel<TTarget, TScores> Train(TrainingPlan<TTarget> plan, Job job)
    {
        var search = plan.Search;
        var data = search?.Data ?? plan.Data;
        var searchesInTests = new List<SearchRun?>();
        var validator = new Validator<TTarget>(data, search?.CreateTrainer ?? plan.CreateTrainer)
        {
            Observe = tested => searchesInTests.Add(tested.Search),
        };

        // The weights are in units of one training.
        var steps = job.Plan();
        var learning = steps.Add(1, search is null ? "Training" : "Searching");
        var inspecting = steps.Add(0.2);
        var validating = steps.Add(
            validator.TrainingCount + 0.1,
            $"Measuring the {data.Samples.Set.Variable.ScoreName}"
        );
        var validatingAllFeatures = steps.Add(search is null ? 0 : 0.2);
        var validatingLikeTheMap = steps.Add(plan.FoldsLikeTheMap is null ? 0 : validator.TrainingCount);
        var weighing = steps.Add(0.2);

        var training = validator.CreateTrainer(data.Validation.Seed).Train(data.Samples.Set, learning.Begin());
        job.WarnOfEach(training.Warnings);
        int[] kept = training.FeaturesAmong(data.Samples.Features.Count);
        var findings = plan.Inspect(training, data.Samples.Features.Subset(kept), inspecting.Begin());
        var scores = Score(validator with { Fitted = training }, validating.Begin());

        var likeTheMap = scores;
        if (plan.FoldsLikeTheMap is { } folds)
        {
            var inThoseFolds = validator with { Data = data with { FoldPlan = folds }, Fitted = training };
            likeTheMap = Score(inThoseFolds, validatingLikeTheMap.Begin());
        }

        SelectionOutcome<TTarget>? selection = null;
        TScores? withAllFeatures = null;
        if (search is not null)
        {
            selection = new SelectionOutcome<TTarget>(
                search,
                kept,
                [training.Search!, .. searchesInTests.OfType<SearchRun>()]
            );
            withAllFeatures = Score(
                new Validator<TTarget>(plan.Data, plan.CreateTrainer),
                validatingAllFeatures.Begin()
            );
        }

        var samples = selection?.KeptSamples ?? data.Samples;
        double[]? importance = findings.Importance ?? MeasureImportance(plan, samples, scores, weighing.Begin());
        var model = ToModel(samples, training, importance, SettingsOf(plan, training, findings), data, job);
        scores = ForTheMap(scores, likeTheMap, model, data, job);
        var trained = new TrainedModel<TTarget, TScores>(
            WithScores(model, samples, scores),
            plan,
            samples,
            training,
            findings,
            scores
        )
        {
            Selection = selection,
            WithAllFeatures = withAllFeatures,
            Importance = importance,
            TestsAreTooNear = data.CheckDistances(job),
        };
        Announce(trained, job);
        return trained;
    }

    /// <summary>Runs the validator's tests, and sums up their predictions.</summary>
    protected abstract TScores Score(Validator<TTarget> validator, Job job);

    /// <summary>Adds to the scores what they say of the ground that the model is to map.</summary>
    /// <param name="likeTheMap">These come from the tests that stand best for the map. They are usually the same scores.</param>
    protected virtual TScores ForTheMap(
        TScores scores,
        TScores likeTheMap,
        Model<TTarget> model,
        TrainingData<TTarget> data,
        Job job
    ) => scores;

    /// <summary>Adds what the model keeps of its scores, such as its calibration or its prediction interval.</summary>
    protected abstract Model<TTarget> WithScores(
        Model<TTarget> model,
        LabelledSamples<TTarget> samples,
        TScores scores
    );

    /// <summary>Logs the outcome, and warns of a poor one.</summary>
    protected abstract void Announce(TrainedModel<TTarget, TScores> trained, Job job);

    /// <summary>Measures how much each feature counts, if the learner does not say.</summary>
    protected virtual double[]? MeasureImportance(
        TrainingPlan<TTarget> plan,
        LabelledSamples<TTarget> samples,
        TScores scores,
        Job job
    ) => null;

    private static Model<TTarget> ToModel(
        LabelledSamples<TTarget> samples,
        Training<TTarget> training,
        double[]? importance,
        (string, string[])[] settings,
        TrainingData<TTarget> data,
        Job job
    )
    {
        var own = samples.AsSeen();
        var seen = SeenSamples.FootprintsOf(samples.Features.Seen, own) with { Rows = own.Rows };
        bool looksAtNeighbours = samples.Features.Halo > 0 || data.Spatial.SmoothingRadius > 0;
        return new Model<TTarget>(samples.Features with { Seen = seen }, training.Model, settings)
        {
            Minima = Array.ConvertAll(samples.Set.Columns, column => column.Min()),
            Maxima = Array.ConvertAll(samples.Set.Columns, column => column.Max()),
            Applicability = new(() => Applicability.Fit(samples.Set, importance, data.Validation.Seed, job.Silent())),
            TrainingImage = new(() => data.Survey?.Remember(samples.Features, data.OtherSeasons, job)),
            PixelMetres = looksAtNeighbours ? samples.Grid?.PixelMetres : null,
            Legend = samples.Legend,
            Smoothing = data.Spatial.For([training], data.Samples, data.Images, job)[0].Smoothing,
            ByObjects = data.Objects is not null,
        };
    }

    /// <summary>A setting that the analyst gave stands before one that the learner chose.</summary>
    private static (string Name, string[] Values)[] SettingsOf(
        TrainingPlan<TTarget> plan,
        Training<TTarget> training,
        LearnerFindings findings
    )
    {
        List<(string Name, string[] Values)> settings = [.. plan.Settings, .. findings.Settings];
        foreach (var (name, value) in training.Chosen)
        {
            settings.Add((name, [$"{value}"]));
        }

        if (plan.Data.Spatial.SmoothingRadius > 0)
        {
            settings.Add(("smoothing", [$"{plan.Data.Spatial.SmoothingRadius}"]));
        }

        settings.Add(("seed", [$"{plan.Data.Validation.Seed}"]));
        return [.. settings.Where(setting => setting.Values.Length > 0).DistinctBy(setting => setting.Name)];
    }
}
