using SidecarRs.Methods.Classifiers;
using SidecarRs.Methods.Classifiers.Linear;
using SidecarRs.Methods.Classifiers.Trees;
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
public sealed record AutoTrainer(float[][] Survey, int Trees, int Seed) : ITrainer
{
    // Of the trees together, beside 1 for each linear learner.
    private const float WeightOfTrees = 12;

    // Flat boundaries gain nothing from more.
    private const int MostLinearSamples = 1500;

    // Bayes' rule would take the whole ratio of the shares. But one of them is itself a classifier's estimate, and in
    // full the correction starves rare classes.
    private const double PriorExponent = 2 / 3.0;
    private const double AddedShare = 0.02;

    private int TrialTrees => Trees / 9;

    private int[] PixelFeatures => [.. Enumerable.Range(0, Survey.Length)];

    public Training Train(SampleSet samples, Job job)
    {
        var plan = job.Plan();
        var trying = plan.Add(3);
        var growing = plan.Add(3);
        var fittingLines = plan.Add(1);

        double contextShare = ContextTrial.ShareOfTrees(
            samples,
            PixelFeatures,
            TrialTrees,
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
        var trees = (TreeEnsemble)treeTrainer.Train(samples, growing.Begin()).Classifier;

        var fewer = samples.WithFeatures(PixelFeatures).StratifiedSubsample(MostLinearSamples, new SeededRandom(Seed));
        var discriminant = new DiscriminantTrainer().Train(fewer, job.Silent());
        var logistic = new LogisticTrainer().Train(fewer, fittingLines.Begin());

        EnsembleMember[] members =
        [
            new(trees, allFeatures, WeightOfTrees),
            new(discriminant.Classifier, PixelFeatures, Weight: 1),
            new(logistic.Classifier, PixelFeatures, Weight: 1),
        ];
        var pixelTrees = new TreeEnsemble(
            Survey.Length,
            samples.ClassCount,
            [.. trees.Trees.Skip(contextTrees)],
            boosted: false
        );
        var ensemble = new Ensemble(samples.FeatureCount, members, ClassWeights(pixelTrees, samples, job));
        return new AutoTraining(ensemble, Trees, contextTrees, PixelFeatures);
    }

    private static double[] MeanProbabilities(Classifier classifier, float[][] columns, Job job)
    {
        int[] labels = new int[columns[0].Length];
        float[][] probabilities = [.. Enumerable.Range(0, classifier.ClassCount).Select(_ => new float[labels.Length])];
        new Predictor(classifier).Predict(columns, .., labels, probabilities, job.Cancellation);
        return Array.ConvertAll(probabilities, ofClass => (double)ofClass.Average());
    }

    /// <summary>
    /// Analysts draw about as many polygons of a rare class as of a common one, so a learner maps too much of it. Each
    /// class is therefore weighted by its share of the image over its share of the samples (after Saerens et al. 2002).
    /// </summary>
    /// <param name="classifier">Of the survey's features.</param>
    private float[] ClassWeights(Classifier classifier, SampleSet samples, Job job)
    {
        double[] ofImage = MeanProbabilities(classifier, Survey, job);

        // Measured alike, or a class that is hard to find would seem rarer in the image, and be lowered further.
        double[] ofPixels = MeanProbabilities(classifier, samples.Columns[..Survey.Length], job);
        int[] groups = Array.ConvertAll(samples.RowsByClass(), rows => samples.Groups.Gather(rows).Distinct().Count());

        float[] weights = new float[samples.ClassCount];
        for (int label = 0; label < weights.Length; label++)
        {
            // A rare class is in many blocks of a dense label raster, and a common one has large polygons.
            double ofSamples = Math.Min(groups[label] / (double)groups.Sum(), ofPixels[label]);
            weights[label] = (float)Math.Pow((ofImage[label] + AddedShare) / (ofSamples + AddedShare), PriorExponent);
        }

        float mean = weights.Average();
        return Array.ConvertAll(weights, weight => weight / mean);
    }
}

/// <param name="Ensemble">Its members are the trees, discriminant analysis and logistic regression.</param>
/// <param name="ContextTrees">Those among the trees that see the surroundings.</param>
public sealed record AutoTraining(Ensemble Ensemble, int Trees, int ContextTrees, int[] PixelFeatures)
    : Training(Ensemble)
{
    /// <summary>For the area of applicability. Samples lie inside fields, so by its context every field's edge would be unlike them.</summary>
    public double[] Importance =>
        [.. Enumerable.Range(0, Ensemble.FeatureCount).Select(feature => PixelFeatures.Contains(feature) ? 1.0 : 0)];
}
