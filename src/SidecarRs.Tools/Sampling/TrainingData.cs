using SidecarRs.Geo.Images;
using SidecarRs.Geo.Objects;
using SidecarRs.Geo.Samples;
using SidecarRs.Methods.Features;
using SidecarRs.Tools.Objects;
using SidecarRs.Tools.Validating;

namespace SidecarRs.Tools.Sampling;

/// <summary>Samples to learn from, and how everything that is learnt from them is judged.</summary>
/// <param name="Splitting">Null where there is a holdout, or cross-validation is skipped or impossible.</param>
internal sealed record TrainingData(
    LabelledSamples Samples,
    Holdout? Holdout,
    Splitting? Splitting,
    ValidationOptions Validation
)
{
    /// <summary>Null if the samples come from a table.</summary>
    public ImageSeries? Images { get; private init; }

    /// <summary>Anything but none needs images.</summary>
    public SpatialPlan Spatial { get; init; } = SpatialPlan.None;

    /// <summary>If there are any, each gets one class, in the folds as in the map.</summary>
    public ObjectLayer? Objects { get; init; }

    /// <summary>A held-out sample's class then depends on its surroundings.</summary>
    public bool IsSpatial => !Spatial.IsNone || Objects is not null;

    public bool CanAssess => Holdout is not null || Splitting is not null;

    /// <summary>The ids of the samples whose labels are in the features already.</summary>
    private HashSet<int> SeenIds { get; init; } = [];

    /// <param name="features">In place of those that the options name.</param>
    public static TrainingData Load(
        SampleOptions options,
        ValidationOptions validation,
        Job job,
        FeatureSet? features = null,
        ObjectOptions? objects = null
    ) => Load(options, validation, reading => options.Load(features ?? options.ReadFeatures(), reading), objects, job);

    /// <param name="features">Made on the images that the options name.</param>
    public static TrainingData Load(
        SampleOptions options,
        ValidationOptions validation,
        BoundFeatures features,
        Job job
    ) =>
        Load(options, validation, reading => (options.Extract(features, reading), features.Images), objects: null, job);

    private static TrainingData Load(
        SampleOptions options,
        ValidationOptions validation,
        Func<Job, (LabelledSamples Samples, ImageSeries? Images)> read,
        ObjectOptions? objects,
        Job job
    )
    {
        validation.CheckFolds();
        var plan = job.Plan();
        var reading = plan.Add(7, "Reading samples");
        var readingHoldout = plan.Add(3);

        var (loaded, images) = read(reading.Begin());
        var samples = ReadyToLearn(loaded, job);
        job.Log(
            $"{Phrase.Count(samples.Set.Count, "sample")} of {samples.Legend.Count} classes, with {Phrase.Count(samples.Features.Count, "feature")}."
        );

        if (images is null && objects?.Objects is { } source)
        {
            throw source.Fault("the rows of a table lie in no object; give an image with samples, or leave it out.");
        }

        var layer = images is null ? null : objects?.Open(images.Grid, job.MessagesOnly());
        var data = new TrainingData(samples, null, null, validation) { Images = images, Objects = layer };
        if (validation.Validation is { } file)
        {
            var classField = validation.ValidationField ?? (options.ClassField with { Parameter = "validation-field" });
            return data with { Holdout = Holdout.Load(file, classField, options, data, readingHoldout.Begin()) };
        }

        if (validation.Folds == 0)
        {
            return data;
        }

        samples = layer is null
            ? samples
            : ObjectSplitting.Regroup(samples, layer.At(samples.Places, job.Silent()), job);
        var seenIds = FindSeen(loaded);
        return data with
        {
            Samples = samples,
            Splitting = Splitting.Plan(samples, seenIds, validation, job),
            SeenIds = seenIds,
        };
    }

    /// <summary>Two or more classes, and only features that vary.</summary>
    public static LabelledSamples ReadyToLearn(LabelledSamples samples, Job job)
    {
        if (samples.Legend.Count < 2)
        {
            bool isOneFolder = samples.Source is { Extension: ".kml" or ".kmz", LayerName: not null };
            string remedy = isOneFolder
                ? "it is one folder of the file, so give the file itself, and 'Name' or 'folder' as the class field"
                : "add samples of another, or check the class field";
            throw samples.Source.Fault(
                $"the only class with usable samples in '{samples.Source.Name}' is '{samples.Legend.Names[0]}'; {remedy}."
            );
        }

        int[] informative = FeatureScreening.Informative(samples.Set.Columns, samples.Features.Names, job);
        if (informative.Length == 0)
        {
            throw samples.Source.Fault(FeatureScreening.NothingToLearn);
        }

        return samples.WithFeatures(informative);
    }

    /// <summary>For the part of the images that is to be mapped.</summary>
    public ObjectLayer? ObjectsOn(ImageSeries part, Job job) =>
        Objects is null || Objects.Grid == part.Grid
            ? Objects
            : ObjectLayer.Open(Objects.Source, part.Grid, job.Silent());

    /// <summary>For a tool whose whole result is a comparison.</summary>
    public void RequireHeldOut()
    {
        if (!CanAssess)
        {
            throw new InputException(
                "validation",
                "nothing is held out, so nothing can be compared; give validation samples, or two or more folds and several polygons a class."
            );
        }
    }

    /// <summary>Changes the features of the training and the validation samples alike.</summary>
    public TrainingData ChangeFeatures(Func<LabelledSamples, LabelledSamples> change)
    {
        var holdout = Holdout is null ? null : Holdout with { Samples = change(Holdout.Samples) };
        return this with { Samples = change(Samples), Holdout = holdout };
    }

    public TrainingData WithFeatures(int[] features) => ChangeFeatures(samples => samples.WithFeatures(features));

    public TrainingData WithSamples(int[] trainingIds, int[] holdoutIds, Job job)
    {
        var samples = ReadyToLearn(Samples.WithIds(trainingIds, job), job);
        Holdout? holdout = null;
        if (Holdout is not null)
        {
            // A feature may have stopped varying among fewer samples.
            string[] formerNames = Samples.Features.Names;
            int[] keptFeatures = Array.ConvertAll(samples.Features.Names, name => Array.IndexOf(formerNames, name));
            var judges = Holdout.Samples.WithIds(holdoutIds, job).WithFeatures(keptFeatures);
            holdout = Holdout.Of(judges, samples, job) with { Dependence = Holdout.Dependence };
        }

        var splitting = Splitting is null ? null : Splitting.Plan(samples, SeenIds, Validation, job);
        return this with { Samples = samples, Holdout = holdout, Splitting = splitting };
    }

    private static HashSet<int> FindSeen(LabelledSamples samples)
    {
        if (samples.Features.SelectedOn == samples.Fingerprint && samples.Features.Seen.IsEmpty)
        {
            return [.. samples.Ids];
        }

        bool[] seen = samples.FindIn(samples.Features.Seen);
        return [.. samples.Ids.Where((_, row) => seen[row])];
    }
}
