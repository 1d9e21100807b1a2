using SidecarRs.Methods.Automatic;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Splits;
using SidecarRs.Tools.Classes.Scoring;
using SidecarRs.Tools.Framework.Reporting;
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
/// <param name="TestsAreTooNear">The test samples lie much nearer to the training ones than most of the map does, which favours context.</param>
internal sealed record AutoFindings(
    Effort Effort,
    AutoFeatures Features,
    AutoTraining Training,
    TrainingData<int> OnBands,
    bool TestsAreTooNear
) : LearnerFindings;

/// <summary>The automatic recipe, which chooses its own features and smoothing. It needs an image.</summary>
internal sealed record AutoLearner(Effort Effort) : ILearner<int>
{
    // Trees grow with their samples, and every pixel of the map has to pass through them.
    public int MostSamples => Effort == Effort.Quick ? 20_000 : 100_000;

    public double RelativeTime => Effort == Effort.Quick ? 0.8 : 2;

    private int Trees => Effort == Effort.Quick ? 80 : 300;

    // These radii are what three and four doublings of the step reach. Where the image has detail, edges stop it sooner.
    private int SmoothingRadius => Effort == Effort.Quick ? 15 : 31;

    /// <summary>
    /// Holding out whole sites tells how the map does on new ground, and holding out single groups how it does among its
    /// samples. The figure is the first, which is safer, and its interval reaches over both.
    /// </summary>
    public static TrainedClassifier WithAccuracyNearSamples(TrainedClassifier trained, Job job)
    {
        const double FewJoined = 0.9;

        var data = trained.Plan.Data;
        int[] groups = data.Samples.Set.Groups;
        if (trained.Scores.Assessment is not { Independence.Holds: true } ofSites || data.FoldPlan is null)
        {
            return trained;
        }

        if (ofSites.Groups.Distinct().Count() > FewJoined * groups.Distinct().Count())
        {
            return trained;
        }

        var byGroup = data with { FoldPlan = data.FoldPlan with { Groups = groups } };
        var near = ClassValidation.Assess(byGroup, trained.Plan.CreateTrainer, job)?.ToResult();
        if (near is null || !(near.OverallAccuracy > ofSites.Matrix.OverallAccuracy))
        {
            return trained;
        }

        string note =
            $" Among the samples the map is likely better: with those groups held out one by one the figure is {Format.Percent(near.OverallAccuracy)}, and the interval allows for that.";
        var widened = ofSites with { Method = ofSites.Method + note, LeastUpperEnd = near.Ci95?[1] };
        return trained with { Scores = trained.Scores with { Assessment = widened } };
    }

    public TrainingPlan<int> Plan(TrainingData<int> data, Job job)
    {
        job = job.AtStage("Describing the samples' surroundings");
        var images = data.Images!;
        var bands = data.Samples.Features;
        var survey = images.SampleWithNeighbours(bands.Features, job);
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
            Inspect = (training, _, _) => FindingsOf((AutoTraining)training),
        };

        AutoFindings FindingsOf(AutoTraining training) =>
            new(Effort, features, training, onBands, TestsAreTooNear(onBands, matching))
            {
                Importance = training.Importance,
            };
    }

    private static bool TestsAreTooNear(TrainingData<int> data, DistanceMatching matching)
    {
        var places = data.Samples.Places;
        if (data.Holdout is not null)
        {
            return matching.FallsShort(data.Holdout.Samples.Places, places);
        }

        return data.FoldPlan is not null
            && matching.FallsShortIn(data.FoldPlan.FoldsOf(data.Samples, data.Validation.Seed), places);
    }
}
