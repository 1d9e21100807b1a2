using SidecarRs.Methods.Automatic;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Splits;
using SidecarRs.Tools.Inputs;
using SidecarRs.Tools.Learning;

namespace SidecarRs.Tools.Classes.Automatic;

internal enum Effort
{
    [Choice("quick", "Quick")]
    Quick,

    [Choice("thorough", "Thorough")]
    Thorough,
}

/// <summary>What the automatic learner made of an image and its samples.</summary>
/// <param name="OnBands">These are the same samples and folds, with only the bands as features.</param>
internal sealed record AutoFindings(
    Effort Effort,
    AutoFeatures Features,
    AutoTraining Training,
    TrainingData<int> OnBands
) : LearnerFindings;

/// <summary>The automatic recipe, which chooses its own features and smoothing. It needs an image.</summary>
internal sealed record AutoLearner(Effort Effort) : ILearner<int>
{
    // Each class has its own plane of probabilities, which is smoothed in every fold.
    private const int MostClasses = 150;

    // Trees grow with their samples, and every pixel of the map has to pass through them.
    public int MostSamples => Effort == Effort.Quick ? 20_000 : 100_000;

    public double RelativeTime => Effort == Effort.Quick ? 0.8 : 2;

    private int Trees => Effort == Effort.Quick ? 80 : 300;

    // These radii are what three and four doublings of the step reach. Where the image has detail, edges stop it sooner.
    private int SmoothingRadius => Effort == Effort.Quick ? 15 : 31;

    public TrainingPlan<int> Plan(TrainingData<int> data, Job job)
    {
        if (data.Samples.Legend.Count > MostClasses)
        {
            throw data.Samples.Source.Fault(
                $"the samples have {data.Samples.Legend.Count:N0} classes, and the limit of an automatic map is {MostClasses}; "
                    + "check the class field, merge classes, or use 'map-land-cover'."
            );
        }

        job = job.AtStage("Describing the samples' surroundings");
        var images = data.Images!;
        var bands = data.Samples.Features;

        // A layer of categories is no feature itself, but its indicators are computed from it.
        var behindIndicators = bands.Graph().OfType<BandFeature>().Except(bands.Features);
        var survey = images.SampleWithNeighbours([.. bands.Features, .. behindIndicators], job);
        var features = new AutoFeatures(images.AllBands, bands, survey, ReadingOptions.NoHints, job);
        var matching = DistanceMatching.Fit(data.Samples.Places, survey.Places, features.All.Halo);
        var onBands = data with
        {
            FoldPlan = data.FoldPlan?.Matched(matching, data.Samples, AutoFeatures.Scales.Max()),
        };

        var bound = images.BindOwn(features.All);
        var onAllFeatures = onBands.ChangeFeatures(samples =>
            samples.WithColumns(features.All, _ => bound.At(samples.Places, job))
        );
        var spatial = new SpatialPlan(SmoothingRadius, MajoritySize: 1) { Guide = features.Guide };
        float[][] surveyed = survey.Compute(features.OfThePixel, job);

        (string, string[])[] settings = [("classifier", ["auto-map"]), ("effort", [Effort.Choice().Value])];
        ITrainer<int> CreateTrainer(int seed) => new AutoTrainer(surveyed, Trees, seed);
        return new TrainingPlan<int>(onAllFeatures with { Spatial = spatial }, "Automatic", settings, CreateTrainer)
        {
            Method =
                $"a weighted average of extremely randomised trees ({Reference.ExtraTrees}), discriminant analysis and logistic regression, with features of each pixel's surroundings",
            Inspect = (training, _, _) => FindingsOf((AutoTraining)training),
            FoldsLikeTheMap = ByGroups(onBands),
        };

        AutoFindings FindingsOf(AutoTraining training) =>
            new(Effort, features, training, onBands) { Importance = training.Importance };
    }

    /// <summary>
    /// Holding out whole sites tells how the model does on new ground, and holding out single groups how its map does among its
    /// samples. This gives the second plan, or null if the two hardly differ.
    /// </summary>
    private static FoldPlan? ByGroups(TrainingData<int> data)
    {
        const double FewJoined = 0.9;

        int[] groups = data.Samples.Set.Groups;
        if (data.FoldPlan is not { Independence.Holds: true } bySites)
        {
            return null;
        }

        bool fewAreJoined = bySites.Groups.Distinct().Count() > FewJoined * groups.Distinct().Count();
        return fewAreJoined ? null : bySites with { Groups = groups };
    }
}
