using SidecarRs.Methods.Classifiers.Svm;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Regression;

/// <summary>ε-support vector regression (Smola and Schölkopf 2004). Features and values are standardised first.</summary>
/// <param name="Svm">This gives the kernel, the cost and the tolerance.</param>
/// <param name="Epsilon">The error that costs nothing, in standard deviations of the values.</param>
public sealed record SvrTrainer(SvmTrainer Svm, double Epsilon) : ITrainer<float>
{
    public Training<float> Train(SampleSet<float> samples, Job job)
    {
        var (mean, deviation) = Moments.MeanAndDeviation(samples.Values);
        double[] targets = Array.ConvertAll(samples.Values, value => deviation > 0 ? (value - mean) / deviation : 0);
        var set = samples.AsOneClass();
        var (means, factors) = SvmTrainer.MeasureStandardisation(set);
        float[][] vectors = SvmTrainer.Standardise(set, [.. Enumerable.Range(0, set.Count)], means, factors);

        var kernel = Svm.CreateKernel(samples.FeatureCount);
        using var cache = new KernelCache(KernelMatrix.Of(vectors, kernel), Svm.CacheBytes / 2);
        var solution = SmoSolver.SolveRegression(cache, targets, Epsilon, Svm.C, Svm.Tolerance, job.Cancellation);

        double[] inUnits = Array.ConvertAll(solution.Coefficients, coefficient => coefficient * deviation);
        var support = SvmTrainer.KeepSupportVectors(vectors, [inUnits]);
        float bias = (float)(mean + (solution.Bias * deviation));
        return new Training<float>(new KernelSum(kernel, means, factors, support, bias))
        {
            Warnings = solution.Converged ? [] : [SvmTrainer.NotConverged],
        };
    }
}
