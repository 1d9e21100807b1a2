using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Classifiers;

/// <summary>Fits one normal distribution to each class, for <see cref="MaximumLikelihood"/>.</summary>
/// <param name="ProportionalPriors">Weigh each class by its share of the samples instead of equally.</param>
public sealed record MaximumLikelihoodTrainer(bool ProportionalPriors = false) : ITrainer<int>
{
    public Training<int> Train(SampleSet<int> samples, Job job)
    {
        var plan = job.Plan();
        var measuring = plan.Add(7);
        var fitting = plan.Add(3);

        var moments = Moments.PerClass(samples, measuring.Begin());
        var gaussians = ClassGaussians.Fit(moments, fitting.Begin());

        var classes = new GaussianClass[moments.Length];
        for (int label = 0; label < classes.Length; label++)
        {
            var gaussian = gaussians.Classes[label];
            double constant = LogPrior(moments[label].Count, samples.Count) - (gaussian.LogDeterminant / 2);
            classes[label] = new GaussianClass(
                ToSingle(gaussian.Mean),
                ToSingle(gaussian.Whitening()),
                (float)constant
            );
        }

        var classifier = new MaximumLikelihood(samples.FeatureCount, classes);
        return new Training<int>(classifier) { Warnings = [.. gaussians.Warnings(samples.ClassNames)] };
    }

    /// <summary>Equal priors would add the same to every class's score, so they are left out.</summary>
    internal double LogPrior(int classSize, int sampleCount) =>
        ProportionalPriors ? Math.Log(classSize / (double)sampleCount) : 0;

    private static float[] ToSingle(double[] values) => Array.ConvertAll(values, value => (float)value);
}
