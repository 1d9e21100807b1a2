using MathNet.Numerics.LinearAlgebra;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Classifiers.Linear;

/// <summary>Features at mean 0 and deviation 1. The linear learners work in these, so a band's unit does not matter.</summary>
internal sealed class StandardUnits
{
    private readonly float[] means;

    // 0 for a constant feature, which so drops out.
    private readonly double[] factors;

    public StandardUnits(SampleSet<int> samples)
    {
        var moments = Array.ConvertAll(samples.Columns, column => Moments.MeanAndDeviation(column));
        means = Array.ConvertAll(moments, moment => (float)moment.Mean);
        factors = Array.ConvertAll(moments, moment => moment.Deviation > 0 ? 1 / moment.Deviation : 0);

        float[] Standardise(float[] column, int feature) =>
            Array.ConvertAll(column, value => (float)(((double)value - means[feature]) * factors[feature]));

        Samples = samples with { Columns = [.. samples.Columns.Select(Standardise)] };
    }

    public SampleSet<int> Samples { get; }

    /// <summary>The classifier that takes the features in their own units.</summary>
    /// <param name="weights">A row per feature and a column per class.</param>
    public LinearClassifier ToClassifier(Matrix<double> weights, Vector<double> biases)
    {
        var inOwnUnits = weights.MapIndexed((feature, _, weight) => weight * factors[feature]);
        return new LinearClassifier(means, inOwnUnits.ToSingle().ToColumnMajorArray(), biases.ToSingle().ToArray());
    }
}
