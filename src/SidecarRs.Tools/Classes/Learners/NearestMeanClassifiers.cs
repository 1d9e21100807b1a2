using SidecarRs.Methods.Classifiers;
using SidecarRs.Methods.Learning;

namespace SidecarRs.Tools.Classes.Learners;

[Position(5)]
internal sealed record MinimumDistance() : ClassifierKind("min-distance", "Minimum distance")
{
    public override Reference Source => Reference.Textbook;

    public override ITrainer<int> CreateTrainer(SettingsSet settings, int seed) =>
        new NearestMeanTrainer(ByAngle: false);
}

[Position(6)]
internal sealed record SpectralAngleMapper() : ClassifierKind("sam", "Spectral angle")
{
    public override Reference Source => Reference.Textbook;

    public override ITrainer<int> CreateTrainer(SettingsSet settings, int seed) =>
        new NearestMeanTrainer(ByAngle: true);
}
