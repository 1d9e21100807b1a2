using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Methods.Selection;

/// <summary>
/// Selects features, then trains a model on those. Being a trainer, it repeats the search inside every outer fold, so the
/// reported score comes from samples that the search never saw (Ambroise and McLachlan 2002).
/// </summary>
public sealed record SelectingTrainer<TTarget>(FeatureSelector<TTarget> Selector, ITrainer<TTarget> Trainer)
    : ITrainer<TTarget>
{
    public Training<TTarget> Train(SampleSet<TTarget> samples, Job job)
    {
        var plan = job.Plan();
        var selecting = plan.Add(19);
        var training = plan.Add(1);

        var (features, run) = Selector.Select(samples, selecting.Begin());
        var onKeptFeatures = Trainer.Train(samples.WithFeatures(features), training.Begin());
        return onKeptFeatures.After(run, features);
    }
}
