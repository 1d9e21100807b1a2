using SidecarRs.Geo.Samples;
using SidecarRs.Methods.Accuracy;
using SidecarRs.Tools.Classes.Scoring;
using SidecarRs.Tools.Inputs;
using SidecarRs.Tools.Learning;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Classes.Training;

/// <summary>Learns classes. Their scores are an error matrix, and the calibration of the confidence.</summary>
internal sealed class ClassTask() : LearningTask<int, ClassValidation>(ClassSampleReader.Instance)
{
    /// <summary>Sets up the run that learns classes from these samples.</summary>
    public static LearningRun<int, ClassValidation> RunOf(
        ILearner<int> learner,
        SampleOptions samples,
        ValidationOptions validation
    ) => new(new ClassTask(), learner, samples, validation);

    public static SampleLoader<int> LoaderOf(SampleOptions samples, ValidationOptions validation) =>
        new(ClassSampleReader.Instance, samples, validation);

    /// <summary>Trains and tests a learner on samples that are loaded already.</summary>
    public static TrainedClassifier Train(ILearner<int> learner, TrainingData<int> data, Job job) =>
        new ClassTask().Train(learner.Plan(data, job), job);

    protected override ClassValidation Score(Validator<int> validator, Job job) => ClassValidation.Run(validator, job);

    protected override ClassValidation ForTheMap(
        ClassValidation scores,
        ClassValidation likeTheMap,
        Model<int> model,
        TrainingData<int> data,
        Job job
    )
    {
        scores = scores.ReachingUpTo(likeTheMap);
        if (likeTheMap.Assessment is not { } tests)
        {
            return scores;
        }

        int majoritySize = data.Spatial.MajoritySize;
        var surveyed = tests.Weights is null ? data.Survey?.Classify(model, majoritySize, job) : null;
        double[]? shares = surveyed?.Shares(tests.Classes.Count);
        var calibrating = HeldOutPredictions.Weigh(likeTheMap.Predictions, tests, shares);
        var calibration = ConfidenceCalibration.Fit(calibrating, model.Legend.Count);
        scores = scores with { Calibrating = calibrating, Calibration = calibration };
        if (tests.Weights is not null && !data.TestsCoverTheMap(job))
        {
            job.WarnFirst(
                "The designed points cover only a part of the map, so the accuracy holds only there, and none is given for the map's area; draw points on the whole map."
            );
            return scores;
        }

        if (surveyed is null)
        {
            return scores with { ForTheMap = tests.Weights is null ? null : MapAccuracy.OfDesign(tests) };
        }

        // The confidence of a surveyed pixel knows nothing of a majority filter, or of the pixel's object.
        var ofPixels = majoritySize <= 1 && data.Objects is null ? calibration : null;
        double? MeanConfidence(int label) => ofPixels is null ? null : surveyed.MeanConfidence(label, ofPixels);
        return scores with { ForTheMap = MapAccuracy.OfShares(tests, shares!, MeanConfidence) };
    }

    protected override Model<int> WithScores(Model<int> model, LabelledSamples<int> samples, ClassValidation scores) =>
        model with
        {
            Accuracy = scores.Assessment?.ToResult().InBrief(scores.ForTheMap?.OverallAccuracy),
            Calibration = scores.Calibration,
        };

    protected override void Announce(TrainedClassifier trained, Job job)
    {
        if (trained.Selection is not { } selection)
        {
            return;
        }

        job.Log(selection.Summary);
        var gain = new SelectionGain(trained);
        if (gain.Helped == false)
        {
            job.Warn(gain.Description);
        }
        else
        {
            job.Log(gain.Description);
        }
    }
}
