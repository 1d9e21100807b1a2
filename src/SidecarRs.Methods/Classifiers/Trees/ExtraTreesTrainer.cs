using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Methods.Classifiers.Trees;

/// <summary>
/// The extremely randomised trees of Geurts, Ernst and Wehenkel 2006. Every tree sees all samples, and its thresholds are
/// drawn at random, which gives smoother boundaries than a forest's.
/// </summary>
/// <param name="SplitFeatures">How many features a split chooses from; by default the root of their number.</param>
public sealed record ExtraTreesTrainer(int Trees = 100, int Seed = 0, int? SplitFeatures = null) : ITrainer<int>
{
    private const double FairPart = 0.02;

    /// <summary>
    /// Thresholds are rounded to a few dozen levels of each feature, and a node is split only if it holds a fair part of
    /// some class. That maps several times as fast.
    /// </summary>
    public bool IsCoarse { get; init; }

    /// <summary>The features that each tree may split on. By default it may use all.</summary>
    public int[][]? FeaturesOfTrees { get; init; }

    public Training<int> Train(SampleSet<int> samples, Job job)
    {
        var plan = job.Plan();
        var ranking = plan.Add(1);
        var growing = plan.Add(19);

        int[] allFeatures = [.. Enumerable.Range(0, samples.FeatureCount)];
        int[] onceEach = [.. Enumerable.Repeat(1, samples.Count)];
        var ranked = new RankedSamples(samples, ranking.Begin());

        int[][] rowsByClass = samples.RowsByClass();
        var levels = IsCoarse
            ? job.Silent()
                .Map(samples.FeatureCount, feature => new ThresholdLevels(samples.Columns[feature], rowsByClass))
            : null;

        int[]? fewestToSplit = IsCoarse
            ? Array.ConvertAll(rowsByClass, rows => (int)Math.Ceiling(FairPart * rows.Length))
            : null;

        DecisionTree Grow(int tree)
        {
            int[] features = FeaturesOfTrees?[tree] ?? allFeatures;
            int candidates = TreeGrower.CandidateCount(SplitFeatures, features.Length);
            var random = new SeededRandom(Seed, tree);
            var grower = new TreeGrower(ranked, onceEach, candidates, random)
            {
                DrawsThresholds = true,
                Levels = levels,
                FewestToSplit = fewestToSplit,
                UsableFeatures = features,
            };
            return grower.Grow(job.Cancellation);
        }

        var trees = growing.Begin().Map(Trees, Grow);
        return new Training<int>(new TreeEnsemble(samples.FeatureCount, samples.ClassCount, trees, boosted: false));
    }
}
