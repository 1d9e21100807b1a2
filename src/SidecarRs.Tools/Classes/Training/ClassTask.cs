using SidecarRs.Geo.Samples;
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

    protected override Model<int> WithScores(Model<int> model, LabelledSamples<int> samples, ClassValidation scores) =>
        model with
        {
            Accuracy = scores.Assessment?.ToResult().InBrief(),
            Calibration = HeldOutPredictions.Calibrate(scores.Predictions),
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
