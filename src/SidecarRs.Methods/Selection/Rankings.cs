using SidecarRs.Methods.Classifiers.Trees;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Selection;

/// <summary>Searches that rank the features once, and then only decide where to cut the ranking.</summary>
public static class Rankings
{
    private const int ImportanceTrees = 300;

    // The Jeffries-Matusita distance runs from 0 to 2.
    private const double LargestDistance = 2;
    private const double ThresholdStep = 0.02;

    /// <summary>Ranks by a random forest's permutation importance (Breiman 2001).</summary>
    public static ListedSearch ByImportance(SampleSet<int> samples, int most, int seed, Job job)
    {
        var plan = job.Plan();
        var training = plan.Add(7);
        var measuring = plan.Add(3);

        var forest = new ForestTrainer(ImportanceTrees, seed).Train(samples, training.Begin());
        double[] importance = forest.MeasureOutOfBag(measuring.Begin()).Importance;
        return ListedSearch.Leading(Numbering.LargestFirst(importance), most);
    }

    /// <summary>
    /// One candidate for each threshold of the Jeffries-Matusita distance: the features that by themselves separate
    /// some pair of classes by at least that much, or the best of them if they are too many.
    /// </summary>
    public static ListedSearch ByJeffriesMatusita(SampleSet<int> samples, int most, Job job)
    {
        var quiet = job.SilentOnOneThread();
        double[] distances = job.Map(samples.FeatureCount, feature => WidestSeparation(samples, feature, quiet));
        int[] ranking = [.. Numbering.LargestFirst(distances).Take(most)];

        var sizes = new SortedSet<int>();
        for (int step = 0; step <= (int)(LargestDistance / ThresholdStep); step++)
        {
            double threshold = step * ThresholdStep;
            sizes.Add(ranking.Count(feature => distances[feature] >= threshold));
        }

        sizes.Remove(0);
        return new ListedSearch([.. sizes.Select(size => new FeatureMask(ranking[..size]))]);
    }

    /// <summary>Gives the highest threshold of the sweep that all of these features pass.</summary>
    public static double JeffriesMatusitaThreshold(SampleSet<int> samples, Job job)
    {
        double weakest = Enumerable
            .Range(0, samples.FeatureCount)
            .Min(feature => WidestSeparation(samples, feature, job));
        return Math.Round(Math.Floor(weakest / ThresholdStep) * ThresholdStep, 2);
    }

    private static double WidestSeparation(SampleSet<int> samples, int feature, Job job)
    {
        var moments = Moments.PerClass(samples.WithFeatures([feature]), job);
        var gaussians = ClassGaussians.Fit(moments, job);
        return Separability.Pairs(gaussians, job).Max(pair => pair.JeffriesMatusita);
    }
}
