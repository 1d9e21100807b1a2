using SidecarRs.Methods.Features;
using SidecarRs.Methods.Learning;

namespace SidecarRs.Tools.Learning;

/// <summary>
/// One learning method that the analyst can choose. A record that derives from this is offered by every tool that trains,
/// and gets validation, feature selection and mapping without any other change.
/// </summary>
internal abstract record LearnerKind<TTarget>(string Name, string Label) : DiscoveredChoice(Name, Label)
{
    /// <summary>It learns from at most so many samples, unless the analyst asks for more.</summary>
    public abstract int MostSamples { get; }

    public abstract ITrainer<TTarget> CreateTrainer(SettingsSet settings, int seed);

    /// <summary>Gives what a search trains thousands of times. A slow method gives a lighter form of itself.</summary>
    public virtual ITrainer<TTarget> CreateQuickTrainer(SettingsSet settings, int seed) =>
        CreateTrainer(settings, seed);

    /// <summary>Names the parameters that it uses. The analyst is warned of changing any other.</summary>
    public virtual string[] ParametersUsed(SettingsSet settings) => [];

    /// <summary>A paper cites this for the method.</summary>
    public abstract Reference Source { get; }

    public virtual string TitleWith(SettingsSet settings) => Label;

    /// <summary>Finds out what only this method can say of its finished model, which takes the given features.</summary>
    public virtual LearnerFindings Inspect(
        SettingsSet settings,
        Training<TTarget> training,
        FeatureSet features,
        Job job
    ) => new();
}
