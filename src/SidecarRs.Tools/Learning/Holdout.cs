using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Samples;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Tools.Learning;

/// <summary>Validation samples, with the same features as the training samples.</summary>
/// <param name="Classes">This matches their classes to those of the training samples. A quantity has none.</param>
internal sealed record Holdout<TTarget>(
    LabelledSamples<TTarget> Samples,
    LegendUnion Classes,
    Independence Independence
)
{
    public static Holdout<TTarget> Of(
        LabelledSamples<TTarget> samples,
        LabelledSamples<TTarget> training,
        Independence independence,
        Job job
    )
    {
        bool hasClasses = training.Legend.Count > 0;
        var classes = hasClasses
            ? LegendUnion.Of(training.Legend, samples.Legend, samples.Source.Parameter, job)
            : new LegendUnion([], []);
        return new Holdout<TTarget>(samples, classes, independence);
    }
}
