using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Selection;

/// <summary>
/// Keeps the features with the highest mean transformed divergence, and trains a classifier on those. The choice asks
/// no classifier, so all get the same features; being a trainer, it is made anew in every fold.
/// </summary>
/// <param name="Count">If this is null, the divergence decides how many are kept.</param>
public sealed record DivergenceTrainer(int? Count, ITrainer<int> Classifier) : ITrainer<int>
{
    public Training<int> Train(SampleSet<int> samples, Job job)
    {
        var plan = job.Plan();
        var summing = plan.Add(1);
        var selecting = plan.Add(2);
        var training = plan.Add(2);

        var moments = Moments.PerClass(samples, summing.Begin());
        var best = Count is int count
            ? Separability.BestFeatures(moments, Math.Min(count, samples.FeatureCount), selecting.Begin())
            : Separability.NeededFeatures(moments, selecting.Begin());

        // A search's scores run to 1, and the divergence to 2.
        var run = new SearchRun(new FeatureMask(best.Features), best.Tried, [best.MeanDivergence / 2]);
        var onKeptFeatures = Classifier.Train(samples.WithFeatures(best.Features), training.Begin());
        return onKeptFeatures.After(run, best.Features);
    }
}
