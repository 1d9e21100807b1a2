using SidecarRs.Methods.Classifiers.Trees;
using SidecarRs.Methods.Learning;

namespace SidecarRs.Tools.Classes.Learners;

[Position(7)]
internal sealed record ExtraTrees() : ClassifierKind("extra-trees", "Extremely randomised trees")
{
    public override Reference Source => Reference.ExtraTrees;

    public override ITrainer<int> CreateTrainer(SettingsSet settings, int seed)
    {
        var trees = settings.Get<TreeSettings>();
        return new ExtraTreesTrainer(trees.Trees, seed, trees.SplitFeatures);
    }

    public override ITrainer<int> CreateQuickTrainer(SettingsSet settings, int seed) =>
        CreateTrainer(TreeSettings.AtMost(RandomForest.TreesInASearch, settings), seed);

    public override string[] ParametersUsed(SettingsSet settings) => ["trees", "split-features"];
}
