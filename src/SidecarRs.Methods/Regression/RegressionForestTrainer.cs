using SidecarRs.Methods.Classifiers.Trees;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Methods.Regression;

/// <summary>The regression forest of Breiman 2001, section 11: the mean of trees that are grown on bootstrap samples.</summary>
/// <param name="SplitFeatures">How many features a split chooses from; by default a third of them.</param>
/// <param name="FewestToSplit">A node of fewer different samples is a leaf.</param>
public sealed record RegressionForestTrainer(int Trees, int Seed, int? SplitFeatures = null, int FewestToSplit = 5)
    : ITrainer<float>
{
    public Training<float> Train(SampleSet<float> samples, Job job)
    {
        int aThird = (samples.FeatureCount + 2) / 3;
        int candidates = Math.Min(SplitFeatures ?? aThird, samples.FeatureCount);
        var ranked = job.Silent().Map(samples.FeatureCount, feature => RankedFeature.Of(samples.Columns[feature]));

        DecisionTree Grow(int tree)
        {
            var random = new SeededRandom(Seed, tree);
            int[] draws = new int[samples.Count];
            for (int draw = 0; draw < draws.Length; draw++)
            {
                draws[random.Next(draws.Length)]++;
            }

            var grower = new RegressionTreeGrower(samples.Values, ranked, draws, candidates, FewestToSplit, random);
            return grower.Grow(job.Cancellation);
        }

        return new Training<float>(new TreeSum(samples.FeatureCount, job.Map(Trees, Grow), divisor: Trees));
    }
}
