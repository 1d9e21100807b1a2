using SidecarRs.Methods.Classifiers;
using SidecarRs.Methods.Classifiers.Linear;
using SidecarRs.Methods.Learning;

namespace SidecarRs.Tools.Classes.Learners;

internal enum PriorsChoice
{
    [Choice("equal", "Equal")]
    Equal,

    [Choice("proportional", "In proportion to the samples")]
    Proportional,
}

[Position(4)]
internal sealed record PriorSettings : ClassifierSettings
{
    [Parameter(
        "Priors",
        "How likely each class is before a pixel is seen; for maximum likelihood, discriminant analysis and logistic regression.",
        Advanced = true
    )]
    public PriorsChoice Priors { get; init; }
}

/// <summary>A classifier whose only setting is its priors.</summary>
internal abstract record ClassifierWithPriors(string Name, string Label) : ClassifierKind(Name, Label)
{
    public override Reference Source => Reference.Textbook;

    public override ITrainer<int> CreateTrainer(SettingsSet settings, int seed) =>
        CreateTrainer(proportionalPriors: settings.Get<PriorSettings>().Priors == PriorsChoice.Proportional);

    public override string[] ParametersUsed(SettingsSet settings) => ["priors"];

    protected abstract ITrainer<int> CreateTrainer(bool proportionalPriors);
}

[Position(3)]
internal sealed record MaximumLikelihoodClassifier() : ClassifierWithPriors("mlc", "Maximum likelihood")
{
    protected override ITrainer<int> CreateTrainer(bool proportionalPriors) =>
        new MaximumLikelihoodTrainer(proportionalPriors);
}

[Position(8)]
internal sealed record DiscriminantAnalysis() : ClassifierWithPriors("lda", "Linear discriminant analysis")
{
    protected override ITrainer<int> CreateTrainer(bool proportionalPriors) =>
        new DiscriminantTrainer(proportionalPriors);
}

[Position(9)]
internal sealed record LogisticRegression() : ClassifierWithPriors("logistic", "Logistic regression")
{
    protected override ITrainer<int> CreateTrainer(bool proportionalPriors) => new LogisticTrainer(proportionalPriors);
}
