using SidecarRs.Methods.Automatic;
using SidecarRs.Methods.Classifiers;
using SidecarRs.Methods.Independence;
using SidecarRs.Tools.Classifying;
using SidecarRs.Tools.Images;
using SidecarRs.Tools.Reports;
using SidecarRs.Tools.Sampling;
using SidecarRs.Tools.Validating;

namespace SidecarRs.Tools.Automatic;

internal enum Effort
{
    [Choice("quick", "Quick")]
    Quick,

    [Choice("thorough", "Thorough")]
    Thorough,
}

/// <summary>The automatic recipe, ready to train on one image's samples.</summary>
/// <param name="Data">With the recipe's features and its smoothing.</param>
/// <param name="OnBands">The same samples and folds, with only the bands.</param>
internal sealed record AutoLearner(
    AutoFeatures Features,
    TrainingData Data,
    TrainingData OnBands,
    AutoTrainer Trainer,
    Effort Effort
) : ILearner
{
    // The radii are what three and four doublings of the step reach. Where the image has detail, edges stop it sooner.
    private static readonly (int Trees, int SmoothingRadius) Quick = (80, 15);
    private static readonly (int Trees, int SmoothingRadius) Thorough = (300, 31);

    public string Title => "Automatic";

    public (string Name, string[] Values)[] Settings =>
        [("classifier", ["auto-map"]), ("effort", [Effort.Choice().Value])];

    /// <summary>The judging samples lie much nearer to the training ones than most of the map does, which flatters context.</summary>
    public bool IsJudgedTooNear { get; private init; }

    /// <param name="onBands">From images.</param>
    public static AutoLearner Prepare(TrainingData onBands, Effort effort, Job job)
    {
        var (trees, smoothingRadius) = effort == Effort.Quick ? Quick : Thorough;
        var images = onBands.Images!;
        var bands = onBands.Samples.Features;
        var survey = images.SampleWithNeighbours(bands.Features, job);
        var features = new AutoFeatures(images.AllBands, bands, survey, ReadingOptions.NoHints, job);

        var matching = DistanceMatching.Fit(onBands.Samples.Places, survey.Places, features.All.Halo);
        onBands = onBands with
        {
            Splitting = onBands.Splitting?.Matched(matching, onBands.Samples, AutoFeatures.Scales.Max()),
        };

        var bound = images.BindOwn(features.All);
        var data = onBands.ChangeFeatures(samples =>
            samples.WithColumns(features.All, _ => bound.At(samples.Places, job))
        ) with
        {
            Spatial = new SpatialPlan(smoothingRadius, MajoritySize: 1) { Guide = features.Guide },
        };

        float[][] surveyed = survey.Compute(features.OfThePixel, job);
        var trainer = new AutoTrainer(surveyed, trees, onBands.Validation.Seed);
        return new AutoLearner(features, data, onBands, trainer, effort)
        {
            IsJudgedTooNear = JudgesAreTooNear(onBands, matching),
        };
    }

    /// <summary>
    /// Holding out whole sites tells how the map does on new ground, and holding out single groups how it does among its
    /// samples. The figure is the first, which is safer, and its interval reaches over both.
    /// </summary>
    public Assessment? WithAccuracyNearSamples(Assessment? ofSites, Job job)
    {
        const double FewJoined = 0.9;

        int[] groups = Data.Samples.Set.Groups;
        if (
            ofSites is not { Dependence: null }
            || Data.Splitting is null
            || ofSites.Groups.Distinct().Count() > FewJoined * groups.Distinct().Count()
        )
        {
            return ofSites;
        }

        var byGroup = Data with { Splitting = Data.Splitting with { Groups = groups } };
        var near = new Validator(byGroup, CreateTrainer).Run(job)?.ToResult();
        if (near is null || !(near.OverallAccuracy > ofSites.Matrix.OverallAccuracy))
        {
            return ofSites;
        }

        string note =
            $" Among the samples the map is likely better: with those groups held out one by one the figure is {Format.Percent(near.OverallAccuracy)}, and the interval allows for that.";
        return ofSites with { Method = ofSites.Method + note, LeastUpperEnd = near.Ci95?[1] };
    }

    public ITrainer CreateTrainer(int seed) => Trainer with { Seed = seed };

    private static bool JudgesAreTooNear(TrainingData data, DistanceMatching matching)
    {
        var places = data.Samples.Places;
        if (data.Holdout is not null)
        {
            return matching.FallsShort(data.Holdout.Samples.Places, places);
        }

        return data.Splitting is not null
            && matching.FallsShortIn(data.Splitting.FoldsOf(data.Samples, data.Validation.Seed), places);
    }
}
