using SidecarRs.Methods.Classifiers.Trees;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Methods.Automatic;

/// <summary>
/// Finds how far to trust the surroundings. Among large fields they tell more than the pixel does; in a town, trees that
/// see them mostly learn their few samples' places by heart.
/// </summary>
internal static class ContextShare
{
    private const int FoldCount = 5;
    private const int MostSamples = 1500;

    // The share follows the evidence smoothly and never reaches 0 or 1, since a difference of a few points may be luck.
    private const double ShareWithoutEvidence = 0.45;
    private const double SharePerGain = 3;
    private const double LeastShare = 0.1;
    private const double MostShare = 0.85;

    /// <summary>The share of the trees that should see context, from small forests with and without it in grouped folds.</summary>
    /// <param name="trees">Each small forest has so many trees.</param>
    public static double ShareOfTrees(SampleSet<int> all, int[] pixelFeatures, int trees, int seed, Job job)
    {
        var samples = all.Subsample(MostSamples, new SeededRandom(seed));
        var folds = Folds.Of(samples, FoldCount, seed);
        if (folds.Count == 0)
        {
            return ShareWithoutEvidence;
        }

        var trainer = new ExtraTreesTrainer(trees, seed) { IsCoarse = true };
        SampleSet<int>[] featureChoices = [samples, samples.WithFeatures(pixelFeatures)];
        double?[] accuracies = Array.ConvertAll(featureChoices, choice =>
            CrossValidation.Run(trainer, choice, folds, job).OverallAccuracy
        );
        double gain = accuracies[0] - accuracies[1] ?? 0;
        return Math.Clamp(ShareWithoutEvidence + (SharePerGain * gain), LeastShare, MostShare);
    }
}
