using SidecarRs.Methods.Classifiers;
using SidecarRs.Methods.Classifiers.Trees;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Methods.Automatic;

/// <summary>The part of <see cref="AutoTrainer"/> that keeps up with a brush: a few of its trees that see only the pixel.</summary>
/// <param name="Survey">The samples' features at pixels from all over the image.</param>
public sealed record PreviewTrainer(float[][] Survey, int Seed) : ITrainer<int>
{
    public const int Trees = 24;

    public Training<int> Train(SampleSet<int> samples, Job job)
    {
        var trees = new ExtraTreesTrainer(Trees, Seed) { IsCoarse = true }
            .Train(samples, job)
            .Model;
        var member = new EnsembleMember(trees, [.. Enumerable.Range(0, samples.FeatureCount)], Weight: 1);
        float[] weights = ClassShares.Weights(trees, Survey, samples, job);
        return new Training<int>(new Ensemble(samples.FeatureCount, [member], weights));
    }
}
