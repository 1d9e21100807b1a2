using SidecarRs.Methods.Classifiers;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Methods.Selection;

/// <summary>A classifier that takes only the features that a search kept.</summary>
public sealed record SelectedTraining : Training
{
    public SelectedTraining(Training onKeptFeatures, int[] keptFeatures, SearchRun search)
        : base(onKeptFeatures.Classifier)
    {
        OnKeptFeatures = onKeptFeatures;
        KeptFeatures = keptFeatures;
        Search = search;
        Warnings = onKeptFeatures.Warnings;
    }

    public Training OnKeptFeatures { get; }

    public int[] KeptFeatures { get; }

    public SearchRun Search { get; }

    public override Training OfLearner() => OnKeptFeatures;

    public override int[] FeaturesAmong(int count) => KeptFeatures;

    public override int[] Predict(SampleSet samples, Job job, float[][]? probabilities = null) =>
        OnKeptFeatures.Predict(samples.WithFeatures(KeptFeatures), job, probabilities);
}
