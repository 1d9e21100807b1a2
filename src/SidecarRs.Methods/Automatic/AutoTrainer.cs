using SidecarRs.Methods.Classifiers;
using SidecarRs.Methods.Classifiers.Linear;
using SidecarRs.Methods.Classifiers.Trees;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Methods.Automatic;

/// <summary>
/// Averages learners that go wrong in different ways. Those that see context learn the surroundings of their samples by
/// heart where these are few; those that see only the pixel are speckled. No choice among them on a few dozen polygons
/// is as safe as their mean.
/// </summary>
/// <param name="Survey">
/// At pixels from all over the image, the features that describe the pixel itself. These come first among the samples' features.
/// </param>
public sealed record AutoTrainer(float[][] Survey, bool IsThorough, int Seed) : ITrainer
{
    private const int QuickTrees = 80;
    private const int ThoroughTrees = 300;

    // Flat boundaries gain nothing from more.
    private const int MostLinearSamples = 1500;

    // Bayes' rule would take the whole ratio of the shares. But one of them is itself a classifier's estimate, and in
    // full the correction starves rare classes.
    private const double PriorExponent = 1 / 3.0;
    private const double AddedShare = 0.02;

    public int Trees => IsThorough ? ThoroughTrees : QuickTrees;

    private int[] PixelFeatures => [.. Enumerable.Range(0, Survey.Length)];

    public Training Train(SampleSet samples, Job job)
    {
        var plan = job.Plan();
        var growing = plan.Add(4);
        var fittingLines = plan.Add(1);

        // Every other tree sees only the pixel. They are one forest, so that mapping ranks each feature once.
        int[] allFeatures = [.. Enumerable.Range(0, samples.FeatureCount)];
        var treeTrainer = new ExtraTreesTrainer(Trees, Seed) { IsCoarse = true, Views = [PixelFeatures, allFeatures] };
        var trees = (TreeEnsemble)treeTrainer.Train(samples, growing.Begin()).Classifier;

        var fewer = samples.WithFeatures(PixelFeatures).StratifiedSubsample(MostLinearSamples, new SeededRandom(Seed));
        var discriminant = new DiscriminantTrainer().Train(fewer, job.Silent());
        var logistic = new LogisticTrainer().Train(fewer, fittingLines.Begin());

        EnsembleMember[] members =
        [
            new(trees, allFeatures, Weight: 12),
            new(discriminant.Classifier, PixelFeatures, Weight: 1),
            new(logistic.Classifier, PixelFeatures, Weight: 1),
        ];
        string[] names =
        [
            $"{Trees} extremely randomised trees, half of which see the surroundings",
            "discriminant analysis",
            "logistic regression",
        ];
        float[] classWeights = ClassWeights(MapSurvey(trees, job), samples);
        return new AutoTraining(new Ensemble(samples.FeatureCount, members, classWeights), names);
    }

    /// <summary>By the trees that see only the pixel, since the survey has no context.</summary>
    private int[] MapSurvey(TreeEnsemble trees, Job job)
    {
        DecisionTree[] onPixels = [.. trees.Trees.Where((_, index) => index % 2 == 0)];
        var classifier = new TreeEnsemble(PixelFeatures.Length, trees.ClassCount, onPixels, boosted: false);
        int[] mapped = new int[Survey[0].Length];
        new Predictor(classifier).Predict(Survey, .., mapped, probabilities: null, job.Cancellation);
        return mapped;
    }

    /// <summary>
    /// Analysts draw about as many polygons of a rare class as of a common one, so a learner maps too much of it. Each
    /// class is therefore weighted by its share of the image over its share of the groups (after Saerens et al. 2002).
    /// </summary>
    private static float[] ClassWeights(int[] mapped, SampleSet samples)
    {
        int[] groups = Array.ConvertAll(samples.RowsByClass(), rows => samples.Groups.Gather(rows).Distinct().Count());

        float[] weights = new float[samples.ClassCount];
        for (int label = 0; label < weights.Length; label++)
        {
            double ofImage = mapped.AsSpan().Count(label) / (double)Math.Max(1, mapped.Length);
            double ofGroups = groups[label] / (double)groups.Sum();
            weights[label] = (float)Math.Pow((ofImage + AddedShare) / (ofGroups + AddedShare), PriorExponent);
        }

        return weights;
    }
}

/// <param name="MemberNames">For the report.</param>
public sealed record AutoTraining(Ensemble Ensemble, string[] MemberNames) : Training(Ensemble);
