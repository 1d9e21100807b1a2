using SidecarRs.Methods.Selection;

namespace SidecarRs.Methods.Regression;

/// <summary>Selects features, then trains on those. As for classes, every outer fold so repeats the search.</summary>
public sealed record SelectingRegressionTrainer(FeatureSelector<ValueSet> Selector, IRegressionTrainer Learner)
    : IRegressionTrainer
{
    public RegressionTraining Train(ValueSet samples, Job job)
    {
        var plan = job.Plan();
        var selecting = plan.Add(19);
        var training = plan.Add(1);

        var (features, run) = Selector.Select(samples, selecting.Begin());
        return Learner.Train(samples.WithFeatures(features), training.Begin()) with { Search = run };
    }
}
