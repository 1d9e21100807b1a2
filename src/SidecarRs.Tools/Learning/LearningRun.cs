using SidecarRs.Geo.Images;
using SidecarRs.Tools.Inputs;
using SidecarRs.Tools.Mapping;

namespace SidecarRs.Tools.Learning;

/// <summary>The run of every tool that trains a model: load the samples, train, validate, save and map.</summary>
internal sealed record LearningRun<TTarget, TScores>(
    LearningTask<TTarget, TScores> Task,
    ILearner<TTarget> Learner,
    SampleOptions Samples,
    ValidationOptions Validation
)
    where TScores : class
{
    /// <summary>Makes a map with a model that has just been trained.</summary>
    public delegate TMap MapMaker<TMap>(TrainedModel<TTarget, TScores> trained, BoundFeatures features, Job job);

    public SpatialPlan Spatial { get; init; } = SpatialPlan.None;

    public ObjectOptions Objects { get; init; } = new();

    public SeasonOptions Seasons { get; init; } = new();

    /// <summary>Where the model is saved, if it is wanted.</summary>
    public Destination? ModelFile { get; init; }

    /// <summary>Refuses, before any training, samples from which the tool could not make all its outputs.</summary>
    public Action<TrainingData<TTarget>>? Check { get; init; }

    public TrainedModel<TTarget, TScores> Train(Job job)
    {
        var plan = job.Plan();
        var reading = plan.Add(0.2);
        var training = plan.Add(Learner.RelativeTime);

        var trained = Train(Load(extent: [], reading.Begin()), training.Begin());
        if (trained.Plan.Data is not { Survey: { } survey, CanAssess: true })
        {
            return trained;
        }

        int[] marks = ApplicabilityMap.Mark(trained.Model, survey.ValuesOf(trained.Model.Features, job), job);
        var unlike = UnlikeShare.Of(marks);
        unlike.Announce(job);
        return trained with { UnlikeShare = unlike.Value };
    }

    /// <param name="extent">If it is empty, the whole image is mapped. Samples outside it still train.</param>
    public (TrainedModel<TTarget, TScores> Trained, TMap Map) TrainAndMap<TMap>(
        double[] extent,
        MapMaker<TMap> makeMap,
        Job job
    )
    {
        var plan = job.Plan();
        var reading = plan.Add(0.2);
        var training = plan.Add(Learner.RelativeTime);
        var mapping = plan.Add(1);

        var data = Load(extent, reading.Begin());

        // This comes before the training, so that a wrong extent is refused early.
        var images = Samples.ToMap(data.Images!, extent, job);
        var trained = Train(data, training.Begin());
        return (trained, makeMap(trained, images.BindOwn(trained.Model.Features), mapping.Begin()));
    }

    private TrainingData<TTarget> Load(double[] extent, Job job)
    {
        if (Seasons.DateField is not null && (!Spatial.IsNone || Objects.Objects is not null))
        {
            throw new InputException(
                "date-field",
                "smoothing and objects are tested on one image only; leave them out here, and give them when you map."
            );
        }

        var loader = new SampleLoader<TTarget>(Task.Reader, Samples.AtMost(Learner.MostSamples), Validation)
        {
            Objects = Objects,
            Extent = extent,
            Seasons = Seasons,
        };
        var data = loader.Load(job) with { Spatial = Spatial };
        Check?.Invoke(data);
        return data;
    }

    private TrainedModel<TTarget, TScores> Train(TrainingData<TTarget> data, Job job)
    {
        var plan = job.Plan();
        var preparing = plan.Add(1);
        var training = plan.Add(9);

        var trained = Task.Train(Learner.Plan(data, preparing.Begin()), training.Begin());
        job.Describe(TrainingMethods.Of(trained));
        trained.Save(ModelFile);
        return trained;
    }
}
