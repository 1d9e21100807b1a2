using SidecarRs.Methods.Classifiers;
using SidecarRs.Methods.Classifiers.Linear;
using SidecarRs.Methods.Classifiers.Trees;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Methods.Automatic;

/// <summary>
/// Averages learners that go wrong in different ways: trees that see only the pixel, trees that see its surroundings too,
/// and two with flat boundaries. No choice among them on a few dozen polygons is as safe as their mean.
/// </summary>
/// <param name="Survey">
/// At pixels from all over the image, the features that describe the pixel itself. These come first among the samples' features.
/// </param>
public sealed record AutoTrainer(float[][] Survey, int Trees, int Seed) : ITrainer<int>
{
    // The trees have this weight together, beside 1 for each linear learner.
    private const float WeightOfTrees = 12;

    // Flat boundaries gain nothing from more.
    private const int MostLinearSamples = 1500;

    private int TreesInSearch => Trees / 9;

    private int[] PixelFeatures => [.. Enumerable.Range(0, Survey.Length)];

    public Training<int> Train(SampleSet<int> samples, Job job)
    {
        var plan = job.Plan();
        var trying = plan.Add(3);
        var growing = plan.Add(3);
        var fittingLines = plan.Add(1);

        double contextShare = ContextShare.ShareOfTrees(
            samples,
            PixelFeatures,
            TreesInSearch,
            Seed,
            trying.Begin().Silent()
        );
        int contextTrees = (int)Math.Round(contextShare * Trees);

        // Both kinds of tree are one forest, so that mapping compares each feature with its thresholds once.
        int[] allFeatures = [.. Enumerable.Range(0, samples.FeatureCount)];
        int[][] featuresOfTrees =
        [
            .. Enumerable.Repeat(allFeatures, contextTrees),
            .. Enumerable.Repeat(PixelFeatures, Trees - contextTrees),
        ];
        var treeTrainer = new ExtraTreesTrainer(Trees, Seed) { IsCoarse = true, FeaturesOfTrees = featuresOfTrees };
        var trees = (TreeEnsemble)treeTrainer.Train(samples, growing.Begin()).Model;

        var fewer = samples.WithFeatures(PixelFeatures).Subsample(MostLinearSamples, new SeededRandom(Seed));
        var discriminant = new DiscriminantTrainer().Train(fewer, job.Silent());
        var logistic = new LogisticTrainer().Train(fewer, fittingLines.Begin());

        EnsembleMember[] members =
        [
            new(trees, allFeatures, WeightOfTrees),
            new(discriminant.Model, PixelFeatures, Weight: 1),
            new(logistic.Model, PixelFeatures, Weight: 1),
        ];
        var pixelTrees = new TreeEnsemble(
            Survey.Length,
            samples.ClassCount,
            [.. trees.Trees.Skip(contextTrees)],
            boosted: false
        );
        var ensemble = new Ensemble(
            samples.FeatureCount,
            members,
            ClassShares.Weights(pixelTrees, Survey, samples, job)
        );
        return new AutoTraining(ensemble, Trees, contextTrees, PixelFeatures);
    }
}

/// <param name="Ensemble">Its members are the trees, discriminant analysis and logistic regression.</param>
/// <param name="ContextTrees">So many of the trees see the surroundings.</param>
public sealed record AutoTraining(Ensemble Ensemble, int Trees, int ContextTrees, int[] PixelFeatures)
    : Training<int>(Ensemble)
{
    /// <summary>The features' weights in the area of applicability. Context has none: samples lie inside fields, so every field's edge would be unlike them.</summary>
    public double[] Importance =>
        [.. Enumerable.Range(0, Ensemble.FeatureCount).Select(feature => PixelFeatures.Contains(feature) ? 1.0 : 0)];
}
