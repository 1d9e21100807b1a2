using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Regression;

namespace SidecarRs.Tools.Quantities.Learners;

[Position(4)]
internal sealed record PartialLeastSquares() : RegressorKind("pls", "Partial least squares")
{
    // A search has no time to choose the number in folds.
    private const int ComponentsInASearch = 8;

    public override Reference Source => Reference.PartialLeastSquares;

    public override ITrainer<float> CreateTrainer(SettingsSet settings, int seed) =>
        new PlsTrainer(settings.Get<PlsSettings>().Components, seed);

    public override ITrainer<float> CreateQuickTrainer(SettingsSet settings, int seed) =>
        new PlsTrainer(settings.Get<PlsSettings>().Components ?? ComponentsInASearch, seed);

    public override string[] ParametersUsed(SettingsSet settings) => ["components"];
}

[Position(2)]
internal sealed record PlsSettings : RegressorSettings
{
    [Parameter(
        "Partial least squares: components",
        "By default the number, up to 20, with the least error in folds of the training samples.",
        Advanced = true,
        Minimum = 1,
        Maximum = 200
    )]
    public int? Components { get; init; }
}
