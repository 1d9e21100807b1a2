using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Methods.Classifiers.Trees;

/// <summary>
/// The extremely randomised trees of Geurts, Ernst and Wehenkel 2006. Every tree sees all samples, and its thresholds are
/// drawn at random, which gives smoother boundaries than a forest's.
/// </summary>
/// <param name="SplitFeatures">How many features a split chooses from; by default the root of their number.</param>
public sealed record ExtraTreesTrainer(int Trees = 100, int Seed = 0, int? SplitFeatures = null) : ITrainer
{
    public Training Train(SampleSet samples, Job job)
    {
        var plan = job.Plan();
        var ranking = plan.Add(1);
        var growing = plan.Add(19);

        int candidates = TreeGrower.CandidateCount(SplitFeatures, samples.FeatureCount);
        int[] onceEach = [.. Enumerable.Repeat(1, samples.Count)];
        var ranked = ranking.Begin().Map(samples.FeatureCount, feature => RankedFeature.Of(samples.Columns[feature]));

        DecisionTree Grow(int tree)
        {
            var random = new SeededRandom(Seed, tree);
            var grower = new TreeGrower(samples, ranked, onceEach, candidates, random) { DrawsThresholds = true };
            return grower.Grow(job.Cancellation);
        }

        var trees = growing.Begin().Map(Trees, Grow);
        return new Training(new TreeEnsemble(samples.FeatureCount, samples.ClassCount, trees, boosted: false));
    }
}
