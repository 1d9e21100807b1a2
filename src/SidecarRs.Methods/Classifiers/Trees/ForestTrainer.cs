using System.Runtime.CompilerServices;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Methods.Classifiers.Trees;

/// <summary>The random forest of Breiman 2001: bootstrap samples, Gini splits, unpruned trees, majority vote.</summary>
/// <param name="SplitFeatures">How many features a split chooses from; by default the root of their number.</param>
/// <param name="Balanced">
/// Every class draws as many samples as the rarest has (Chen, Liaw and Breiman 2004). The floor under that number is ours.
/// </param>
public sealed record ForestTrainer(int Trees = 100, int Seed = 0, int? SplitFeatures = null, bool Balanced = false)
    : ITrainer<int>
{
    // A class of a handful of pixels must not starve all the others.
    private const int FewestBalancedDraws = 100;

    Training<int> ITrainer<int>.Train(SampleSet<int> samples, Job job) => Train(samples, job);

    public ForestTraining Train(SampleSet<int> samples, Job job)
    {
        var plan = job.Plan();
        var ranking = plan.Add(1);
        var growing = plan.Add(19);

        int candidates = TreeGrower.CandidateCount(SplitFeatures, samples.FeatureCount);
        int[] allRows = [.. Enumerable.Range(0, samples.Count)];
        int[][] pools = Balanced ? samples.RowsByClass() : [allRows];
        var ranked = new RankedSamples(samples, ranking.Begin());

        Bootstrap BootstrapOf(int tree) => Draw(tree, pools, samples.Count);

        DecisionTree Grow(int tree)
        {
            var (draws, random) = BootstrapOf(tree);
            return new TreeGrower(ranked, draws, candidates, random).Grow(job.Cancellation);
        }

        var trees = growing.Begin().Map(Trees, Grow);
        var forest = new TreeEnsemble(samples.FeatureCount, samples.ClassCount, trees, boosted: false);
        return new ForestTraining(forest, measuring => OutOfBag.Measure(trees, BootstrapOf, samples, measuring));
    }

    /// <summary>Draws equally many samples from each pool, with replacement.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Bootstrap Draw(int tree, int[][] pools, int sampleCount)
    {
        int drawsPerPool = pools.Min(pool => pool.Length);
        if (Balanced)
        {
            int averagePool = sampleCount / pools.Length;
            drawsPerPool = Math.Max(drawsPerPool, Math.Min(FewestBalancedDraws, averagePool));
        }

        var random = new SeededRandom(Seed, tree);
        int[] draws = new int[sampleCount];
        foreach (int[] pool in pools)
        {
            for (int draw = 0; draw < drawsPerPool; draw++)
            {
                int row = pool[random.Next(pool.Length)];
                draws[row]++;
            }
        }

        return new Bootstrap(draws, random);
    }
}

/// <param name="MeasureOutOfBag">A function, because cross-validation has no use for its result.</param>
public sealed record ForestTraining(FittedModel<int> Classifier, Func<Job, OutOfBag> MeasureOutOfBag)
    : Training<int>(Classifier);

/// <summary>One tree's sample. It is drawn again from the seed when needed, which saves keeping it.</summary>
/// <param name="Draws">How often each sample was drawn.</param>
/// <param name="Random">The tree's random numbers, after those that the drawing used.</param>
internal sealed record Bootstrap(int[] Draws, SeededRandom Random);
