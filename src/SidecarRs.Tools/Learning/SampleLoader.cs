using SidecarRs.Geo.Images;
using SidecarRs.Geo.Samples;
using SidecarRs.Methods.Features;
using SidecarRs.Tools.Inputs;

namespace SidecarRs.Tools.Learning;

/// <summary>Reads the training and validation samples that a tool's options name, and plans how they are split.</summary>
internal sealed record SampleLoader<TTarget>(
    SampleReader<TTarget> Reader,
    SampleOptions Options,
    ValidationOptions Validation
)
{
    public ObjectOptions Objects { get; init; } = new();

    /// <summary>Only this part of the images is to be mapped. If it is empty, all is.</summary>
    public double[] Extent { get; init; } = [];

    public SeasonOptions Seasons { get; init; } = new();

    /// <summary>It is set once the images have been cut into seasons.</summary>
    private SeasonalSamples<TTarget>? Seasonal { get; init; }

    private Field ValidationField =>
        Validation.ValidationField ?? (Options.ClassField with { Parameter = "validation-field" });

    /// <param name="features">If these are given, they replace the features that the options name.</param>
    public TrainingData<TTarget> Load(Job job, FeatureSet? features = null)
    {
        features ??= Options.ReadFeatures();
        if (Seasons.DateField is null)
        {
            return Seasons.SeasonStart is null
                ? Load(reading => Options.Load(Reader, features, reading), job)
                : throw new InputException(
                    "date-field",
                    "'season-start' cuts the series into seasons, so each sample needs a date or a year; give that field."
                );
        }

        var seasonal = new SeasonalSamples<TTarget>(Reader, Options, Seasons, features, job.MessagesOnly());
        var (images, own) = seasonal.Features;
        var loader = this with { Seasonal = seasonal };
        var data = loader.Load(
            reading => (seasonal.Read(Options.Describe(Options.Samples!), own, reading), images),
            job
        );
        return data with { OtherSeasons = seasonal.Others };
    }

    /// <param name="features">These were made on the images that the options name.</param>
    public TrainingData<TTarget> Load(BoundFeatures features, Job job) =>
        Load(reading => (Options.Extract(Reader, features, reading), features.Images), job);

    private TrainingData<TTarget> Load(Func<Job, (LabelledSamples<TTarget> Samples, ImageSeries? Images)> read, Job job)
    {
        Validation.CheckFolds();
        var plan = job.Plan();
        var reading = plan.Add(7, "Reading samples");
        var readingHoldout = plan.Add(3);

        var (loaded, images) = read(reading.Begin());
        var samples = Reader.ReadyToLearn(loaded, job);
        job.Log(
            $"{Phrase.Count(samples.Set.Count, "sample")} of {samples.Set.Variable.Title}, with {Phrase.Count(samples.Features.Count, "feature")}."
        );

        if (images is null && Objects.Objects is { } source)
        {
            throw source.Fault("the rows of a table lie in no object; give an image with samples, or leave it out.");
        }

        var objects = images is null ? null : Objects.Open(images.Grid, job.MessagesOnly());
        var data = new TrainingData<TTarget>(samples, Validation) { Images = images, Objects = objects };
        if (images is not null)
        {
            var survey = new MapSurvey(
                Options.ToMap(images, Extent, job),
                samples.Features,
                images.Grid,
                samples.Source
            );
            data = data with { Survey = survey };
        }

        if (Validation.Folds > 0)
        {
            // A record of rows goes by all the features, so it is searched before any feature is dropped.
            data = data with { IdsInFeatures = SplitPlanner.FindInFeatures(loaded) };
        }

        if (Validation.Validation is { } file)
        {
            var holdoutJob = readingHoldout.Begin();
            var validation = ReadValidation(file, samples, images, holdoutJob);
            var holdout = SplitPlanner.PlanHoldout(validation, data, holdoutJob);
            if (validation.Weights is not null && LayerPoint.RepeatsTheMap(ValidationField))
            {
                holdout = holdout with { Independence = LayerPoint.LabelsAreTheMaps(ValidationField, job) };
            }

            return data with
            {
                Holdout = holdout,
            };
        }

        if (Validation.Folds == 0)
        {
            return data;
        }

        samples = images is null || Seasonal is not null ? samples : Weighted(samples, images, job);
        return (data with { Samples = SplitPlanner.GroupByObjects(samples, objects, job) }).InFolds(job);
    }

    private LabelledSamples<TTarget> ReadValidation(
        Source file,
        LabelledSamples<TTarget> training,
        ImageSeries? images,
        Job job
    )
    {
        var source = Reader.ForValidation(Options.Describe(training.Source), file, ValidationField, training.Legend);
        if (images is null)
        {
            return Reader.FromTable(source, columns: [], training.Features, job);
        }

        if (Seasonal is not null)
        {
            return Seasonal.Read(source, training.Features, job);
        }

        return Weighted(Reader.FromImages(images.BindOwn(training.Features), source, job), images, job);
    }

    /// <summary>Designed points speak for the map, so those outside its extent get no weight.</summary>
    private LabelledSamples<TTarget> Weighted(LabelledSamples<TTarget> samples, ImageSeries images, Job job)
    {
        var mapped = Extent.Length == 0 ? null : Options.ToMap(images, Extent, job).Grid;
        return SampleWeights.AddTo(samples, images.BindOwn(samples.Features), mapped, job);
    }
}
