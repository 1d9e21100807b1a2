using SidecarRs.Methods.Accuracy;
using SidecarRs.Methods.Automatic;
using SidecarRs.Methods.Classifiers.Trees;
using SidecarRs.Methods.Independence;
using SidecarRs.Methods.Selection;
using SidecarRs.Tools.Models;
using SidecarRs.Tools.Sampling;
using SidecarRs.Tools.Selecting;
using SidecarRs.Tools.Validating;

namespace SidecarRs.Tools.Classifying;

/// <summary>Trains a model on all samples, and measures it on samples that it has not seen.</summary>
internal static class ModelTraining
{
    /// <param name="search">To choose the features by, as part of every training.</param>
    public static TrainedModel Run(TrainingData data, ILearner learner, Job job, SelectionPlan? search = null)
    {
        var candidates = search?.Data ?? data;
        var createTrainer = search?.CreateTrainer ?? learner.CreateTrainer;
        int seed = data.Validation.Seed;

        // In units of one training.
        var plan = job.Plan();
        var learning = plan.Add(1, search is null ? "Training" : "Searching");
        var measuringOutOfBag = plan.Add(0.2);
        var validating = plan.Add(Validator.CountTrainings(data) + 0.1, "Measuring accuracy");
        var validatingAllFeatures = plan.Add(search is null ? 0 : 0.2);

        var training = createTrainer(seed).Train(candidates.Samples.Set, learning.Begin());
        job.WarnOfEach(training.Warnings);
        var outOfBag = (training.OfLearner() as ForestTraining)?.MeasureOutOfBag(measuringOutOfBag.Begin());
        var evidence = HeldOutEvidence.Collect(candidates, createTrainer, training, validating.Begin());

        var samples = candidates.Samples;
        SelectionOutcome? selection = null;
        if (search is not null && training is SelectedTraining selected)
        {
            var baseline = new Validator(data, learner.CreateTrainer).Run(validatingAllFeatures.Begin());
            selection = new SelectionOutcome(
                search,
                selected.KeptFeatures,
                [selected.Search, .. evidence.Searches],
                baseline
            );
            selection.Announce(evidence.Assessment, job);
            samples = selection.KeptSamples;
        }

        double[]? importance = outOfBag?.Importance ?? (training as AutoTraining)?.Importance;
        var svm = SvmResult.Of(training, learner);
        var own = samples.AsSeen();
        var seen = SeenSamples.GroundOf(samples.Features.Seen, own) with { Rows = own.Rows };
        var model = new Model(
            samples.Features with
            {
                Seen = seen,
            },
            samples.Legend,
            training.Classifier,
            Minima: Array.ConvertAll(samples.Set.Columns, column => column.Min()),
            Maxima: Array.ConvertAll(samples.Set.Columns, column => column.Max()),
            Settings(learner, svm, data)
        )
        {
            Smoothing = data.Spatial.For([training], candidates, job)[0].Smoothing,
            PixelMetres =
                samples.Features.Halo > 0 || data.Spatial.SmoothingRadius > 0 ? samples.Grid?.PixelMetres : null,
            ByObjects = data.Objects is not null,
            Accuracy = evidence.Assessment?.ToResult().InBrief(),
            Calibration = HeldOutPredictions.Calibrate(evidence.Predictions),
            Applicability = new(() => Applicability.Fit(samples.Set, importance, seed, job.Silent())),
        };
        return new TrainedModel(model, learner.Title, samples, evidence.Assessment, outOfBag, training, svm)
        {
            Selection = selection,
            HeldOut = evidence.Predictions,
            Suspects = evidence.Suspects,
        };
    }

    private static List<(string Name, string[] Values)> Settings(ILearner learner, SvmResult? svm, TrainingData data)
    {
        List<(string Name, string[] Values)> settings = [.. learner.Settings];
        if (svm is { IsTuned: true })
        {
            settings.Add(("c", [$"{svm.C}"]));
            settings.Add(("gamma", [$"{svm.Gamma}"]));
        }

        if (data.Spatial.SmoothingRadius > 0)
        {
            settings.Add(("smoothing", [$"{data.Spatial.SmoothingRadius}"]));
        }

        settings.Add(("seed", [$"{data.Validation.Seed}"]));
        return settings;
    }
}
