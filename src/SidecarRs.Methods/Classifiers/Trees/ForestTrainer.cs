namespace SidecarRs.Methods.Classifiers.Trees;

/// <summary>Breiman's random forest: bootstrap samples, Gini splits, unpruned trees, majority vote.</summary>
/// <param name="SplitFeatures">How many features each split chooses from; by default the square root of their number.</param>
public sealed record ForestTrainer(int Trees = 100, int Seed = 0, int? SplitFeatures = null) : ITrainer
{
    public Training Train(SampleSet samples, Job job)
    {
        int candidates = Math.Clamp(SplitFeatures ?? (int)Math.Sqrt(samples.FeatureCount), 1, samples.FeatureCount);
        var ranked = job.Part(0, 0.05).Map(samples.FeatureCount, feature => RankedFeature.Of(samples.Columns[feature]));
        var trees = job.Part(0.05, 1).Map(Trees, tree =>
        {
            var (weights, random) = Bootstrap(tree, samples.Count);
            return new TreeGrower(samples, ranked, weights, candidates, random).Grow(job.Cancellation);
        });
        return new Training(new TreeEnsemble(samples.FeatureCount, samples.ClassCount, trees, boosted: false))
        {
            OutOfBag = part => OutOfBag.Measure(trees, tree => Bootstrap(tree, samples.Count), samples, part),
        };
    }

    /// <summary>How often each sample is drawn for a tree, and that tree's random numbers from there on.</summary>
    private (int[] Weights, SeededRandom Random) Bootstrap(int tree, int count)
    {
        var random = new SeededRandom(Seed, tree);
        int[] weights = new int[count];
        for (int draw = 0; draw < count; draw++)
        {
            weights[random.Next(count)]++;
        }

        return (weights, random);
    }
}
