using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Regression;

namespace SidecarRs.Tools.Quantities.Learners;

[Position(1)]
internal sealed record RegressionTreeSettings : RegressorSettings
{
    [Parameter(
        "Trees",
        "How many trees, or the rounds of gradient boosting.",
        Advanced = true,
        Minimum = 1,
        Maximum = 10_000
    )]
    public int Trees { get; init; } = 100;

    [Parameter("Forest: features per split", "By default a third of the features.", Advanced = true, Minimum = 1)]
    public int? SplitFeatures { get; init; }

    /// <summary>A search trains thousands of times, so it takes few trees.</summary>
    public int TreesInASearch => Math.Min(Trees, 15);
}

[Position(1)]
internal sealed record RegressionForest() : RegressorKind("rf", "Random forest")
{
    private const int FewestToSplitInASearch = 10;

    public override Reference Source => Reference.RandomForest;

    public override ITrainer<float> CreateTrainer(SettingsSet settings, int seed)
    {
        var trees = settings.Get<RegressionTreeSettings>();
        return new RegressionForestTrainer(trees.Trees, seed, trees.SplitFeatures);
    }

    public override ITrainer<float> CreateQuickTrainer(SettingsSet settings, int seed)
    {
        var trees = settings.Get<RegressionTreeSettings>();
        return new RegressionForestTrainer(trees.TreesInASearch, seed, trees.SplitFeatures, FewestToSplitInASearch);
    }

    public override string[] ParametersUsed(SettingsSet settings) => ["trees", "split-features"];
}

[Position(3)]
internal sealed record BoostedRegression() : RegressorKind("gbt", "Gradient boosting")
{
    private const double LearningRateInASearch = 0.3;

    public override Reference Source => Reference.Boosting;

    public override ITrainer<float> CreateTrainer(SettingsSet settings, int seed) =>
        new BoostedRegressionTrainer(settings.Get<RegressionTreeSettings>().Trees, seed);

    public override ITrainer<float> CreateQuickTrainer(SettingsSet settings, int seed) =>
        new BoostedRegressionTrainer(
            settings.Get<RegressionTreeSettings>().TreesInASearch,
            seed,
            LearningRateInASearch
        );

    public override string[] ParametersUsed(SettingsSet settings) => ["trees"];
}
