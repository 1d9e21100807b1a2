using SidecarRs.Geo.Images;
using SidecarRs.Geo.Objects;
using SidecarRs.Geo.Samples;
using SidecarRs.Methods.Accuracy;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Tools.Learning;

/// <summary>Samples to learn from, and the plan for testing whatever is learnt from them.</summary>
internal sealed record TrainingData<TTarget>(LabelledSamples<TTarget> Samples, ValidationOptions Validation)
{
    /// <summary>The validation samples, if any were given.</summary>
    public Holdout<TTarget>? Holdout { get; init; }

    /// <summary>It is null if there is a holdout, or if cross-validation is skipped or impossible.</summary>
    public FoldPlan? FoldPlan { get; init; }

    /// <summary>It is null if the samples come from a table.</summary>
    public ImageSeries? Images { get; init; }

    /// <summary>Some samples were read on these seasons, and not on <see cref="Images"/>.</summary>
    public ImageSeries[] OtherSeasons { get; init; } = [];

    /// <summary>Random pixels of the ground that is to be mapped. It is null if the samples come from a table.</summary>
    public MapSurvey? Survey { get; init; }

    /// <summary>The spatial steps that follow the model. Any of them needs images.</summary>
    public SpatialPlan Spatial { get; init; } = SpatialPlan.None;

    /// <summary>If there are objects, each gets one class, in the folds as in the map.</summary>
    public ObjectLayer? Objects { get; init; }

    /// <summary>The ids of the samples that helped to select or make the features.</summary>
    public HashSet<int> IdsInFeatures { get; init; } = [];

    /// <summary>A test sample's class depends on its surroundings.</summary>
    public bool IsSpatial => !Spatial.IsNone || Objects is not null;

    public bool CanAssess => Holdout is not null || FoldPlan is not null;

    /// <summary>The samples that test: the validation samples or, in cross-validation, the training samples themselves.</summary>
    public LabelledSamples<TTarget> TestSamples => Holdout?.Samples ?? Samples;

    /// <summary>Plans a cross-validation in place of any holdout, unless the analyst asked for no folds.</summary>
    public TrainingData<TTarget> InFolds(Job job) =>
        this with
        {
            Holdout = null,
            FoldPlan = Validation.Folds == 0 ? null : SplitPlanner.PlanFolds(Samples, IdsInFeatures, Validation, job),
        };

    /// <summary>
    /// Tells whether the test samples lie much nearer to the training samples than the map's pixels do, and warns if so.
    /// Designed validation points lie as the map's pixels do.
    /// </summary>
    public bool CheckDistances(Job job)
    {
        if (Survey is null || !CanAssess || Holdout?.Samples.Weights is not null)
        {
            return false;
        }

        var places = Samples.Places;
        var folds = FoldPlan?.FoldsOf(Samples, Validation.Seed) ?? Folds.None;
        var splits = Holdout is null
            ? Enumerable
                .Range(0, folds.Count)
                .Select(fold => (places.Gather(folds.HeldOutRows(fold)), places.Gather(folds.TrainingRows(fold))))
            : [(Holdout.Samples.Places, places)];
        int limit = Math.Max(Samples.Grid!.Width, Samples.Grid.Height);
        if (TestDistance.FindTooShort(splits, places, Survey.Places(job), limit) is not { } distance)
        {
            return false;
        }

        job.Log(
            $"{distance.Share:0%} of the map lies at least {distance.OfMap:N0} pixels from the nearest training sample. For the test samples, that distance is only {distance.OfTests:N0}."
        );
        job.Warn(
            $"The samples lie close together, and much of the image far from them. The {Samples.Set.Variable.ScoreName} holds only near the samples, "
                + "and every figure for the whole map is likely too good; add samples in other parts of the image."
        );
        return true;
    }

    /// <summary>Tells whether the test samples lie all over the map, as they must if they are to stand for its area.</summary>
    public bool TestsCoverTheMap(Job job)
    {
        if (Survey is null)
        {
            return true;
        }

        double[] weights = TestSamples.Weights?.OfSample ?? [];
        var places = TestSamples.Places.Where((_, row) => weights.Length == 0 || weights[row] > 0).ToArray();

        // Designed points are thinnest where each stands for the most ground. Other samples count by their groups.
        double expected =
            weights.Length > 0
                ? weights.Sum() / weights.Max()
                : TestSamples.Set.Groups.Distinct().Count() * Survey.ShareOnTheMap(places);
        return !SampleCoverage.HasGaps(places, Survey.Places(job), expected);
    }

    /// <summary>Gives the objects on the part of the images that is to be mapped.</summary>
    public ObjectLayer? ObjectsOn(ImageSeries part, Job job) =>
        Objects is null || Objects.Grid == part.Grid
            ? Objects
            : ObjectLayer.Open(Objects.Source, part.Grid, job.Silent());

    /// <summary>Refuses to go on without test samples, for a tool whose whole result is a comparison.</summary>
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
    public TrainingData<TTarget> ChangeFeatures(Func<LabelledSamples<TTarget>, LabelledSamples<TTarget>> change)
    {
        var holdout = Holdout is null ? null : Holdout with { Samples = change(Holdout.Samples) };
        return this with { Samples = change(Samples), Holdout = holdout };
    }

    public TrainingData<TTarget> WithFeatures(int[] features) =>
        ChangeFeatures(samples => samples.WithFeatures(features));

    /// <summary>Keeps only some of the training and validation samples, and plans the folds again.</summary>
    public TrainingData<TTarget> WithSamples(SampleReader<TTarget> reader, int[] trainingIds, int[] holdoutIds, Job job)
    {
        var samples = reader.ReadyToLearn(Samples.WithIds(trainingIds, job), job);
        var fewer = this with { Samples = samples };
        if (Holdout is null)
        {
            return FoldPlan is null ? fewer : fewer.InFolds(job);
        }

        // A feature may have stopped varying among fewer samples.
        string[] formerNames = Samples.Features.Names;
        int[] keptFeatures = Array.ConvertAll(samples.Features.Names, name => Array.IndexOf(formerNames, name));
        var validation = Holdout.Samples.WithIds(holdoutIds, job).WithFeatures(keptFeatures);
        return fewer with { Holdout = Holdout<TTarget>.Of(validation, samples, Holdout.Independence, job) };
    }
}
