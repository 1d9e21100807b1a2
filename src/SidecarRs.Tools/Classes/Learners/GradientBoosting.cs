using SidecarRs.Methods.Classifiers.Trees;
using SidecarRs.Methods.Learning;

namespace SidecarRs.Tools.Classes.Learners;

[Position(4)]
internal sealed record GradientBoosting() : ClassifierKind("gbt", "Gradient boosting")
{
    private const int RoundsInASearch = 10;

    public override Reference Source => Reference.Boosting;

    public override ITrainer<int> CreateTrainer(SettingsSet settings, int seed) =>
        new BoostingTrainer(settings.Get<TreeSettings>().Trees, seed);

    public override ITrainer<int> CreateQuickTrainer(SettingsSet settings, int seed) =>
        CreateTrainer(TreeSettings.AtMost(RoundsInASearch, settings), seed);

    public override string[] ParametersUsed(SettingsSet settings) => ["trees"];
}
