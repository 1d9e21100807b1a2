using SidecarRs.Methods.Classifiers.Svm;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Methods.Regression;

/// <summary>Takes the C and gamma with the least error in grouped folds of the training samples.</summary>
public sealed record TunedSvrTrainer(SvrTrainer Svr, int Seed) : ITrainer<float>
{
    private const int FoldCount = 3;
    private const int MostSamples = 2000;

    private static readonly double[] Costs = [0.3, 1, 3, 10, 30, 100];

    // These are multiples of 1 / features.
    private static readonly double[] GammaFactors = [0.03, 0.1, 0.3, 1, 3];

    public Training<float> Train(SampleSet<float> samples, Job job)
    {
        var some = samples.Subsample(MostSamples, new SeededRandom(Seed));
        var folds = Folds.ForChoosing(some, FoldCount, Seed);
        if (folds.Count == 0)
        {
            return Svr.Train(samples, job);
        }

        double[] factors = Svr.Svm.Kernel == KernelType.Linear ? [1] : GammaFactors;
        SvrTrainer[] grid =
        [
            .. from cost in Costs
            from factor in factors
            select Svr with
            {
                Svm = Svr.Svm with { C = cost, Gamma = factor / samples.FeatureCount },
            },
        ];
        var scorer = new ErrorScorer(some, folds, job);
        double[] errors = job.Map(grid.Length, index => scorer.Rmse(grid[index]));
        var best = grid[Array.IndexOf(errors, errors.Min())];
        return best.Train(samples, job.MessagesOnly()) with
        {
            Chosen = [("c", best.Svm.C), ("gamma", best.Svm.Gamma!.Value)],
        };
    }
}
