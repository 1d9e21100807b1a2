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
/// <param name="PixelFeatures">Those that describe the pixel itself.</param>
/// <param name="Survey">Their values at pixels from all over the image, one array per feature.</param>
public sealed record AutoTrainer(int[] PixelFeatures, float[][] Survey, bool IsThorough, int Seed) : ITrainer
{
    private const int QuickTrees = 60;
    private const int ThoroughTrees = 200;

    // Flat boundaries gain nothing from more.
    private const int MostLinearSamples = 3000;

    // Bayes' rule would take the whole ratio of the shares. But one of them is itself a classifier's estimate, and in
    // full the correction starves rare classes.
    private const double PriorExponent = 1 / 3.0;
    private const double AddedShare = 0.02;

    public int Trees => IsThorough ? ThoroughTrees : QuickTrees;

    public Training Train(SampleSet samples, Job job)
    {
        var plan = job.Plan();
        var growingOnPixels = plan.Add(3);
        var growingOnContext = plan.Add(4);
        var fittingLines = plan.Add(2);

        int[] allFeatures = [.. Enumerable.Range(0, samples.FeatureCount)];
        var pixels = samples.WithFeatures(PixelFeatures);
        var fewer = pixels.StratifiedSubsample(MostLinearSamples, new SeededRandom(Seed));
        var pixelTrees = new ExtraTreesTrainer(Trees, Seed).Train(pixels, growingOnPixels.Begin());
        var contextTrees = new ExtraTreesTrainer(Trees, Seed + 1).Train(samples, growingOnContext.Begin());
        var discriminant = new DiscriminantTrainer().Train(fewer, job.Silent());
        var logistic = new LogisticTrainer().Train(fewer, fittingLines.Begin());

        EnsembleMember[] members =
        [
            new(pixelTrees.Classifier, PixelFeatures, Weight: 6),
            new(contextTrees.Classifier, allFeatures, Weight: 5.5f),
            new(discriminant.Classifier, PixelFeatures, Weight: 1),
            new(logistic.Classifier, PixelFeatures, Weight: 1),
        ];
        float[] classWeights = ClassWeights(pixelTrees.Classifier, samples, job.Silent());
        string[] names =
        [
            "extra trees on the pixel",
            "extra trees on the pixel and its surroundings",
            "discriminant analysis",
            "logistic regression",
        ];
        return new AutoTraining(new Ensemble(samples.FeatureCount, members, classWeights), names);
    }

    /// <summary>
    /// Analysts draw about as many polygons of a rare class as of a common one, so a learner maps too much of it. Each
    /// class is therefore weighted by its share of the image over its share of the groups (after Saerens et al. 2002).
    /// </summary>
    private float[] ClassWeights(Classifier classifier, SampleSet samples, Job job)
    {
        int[] mapped = new int[Survey[0].Length];
        new Predictor(classifier).Predict(Survey, .., mapped, probabilities: null, job.Cancellation);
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
