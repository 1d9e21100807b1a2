using System.Numerics.Tensors;
using SidecarRs.Methods.Classifiers.Svm;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Regression;

/// <summary>Σ coefficient · K(support vector, x) + bias, of standardised features.</summary>
public sealed class KernelSum : Regressor
{
    private readonly float[] weights;

    public KernelSum(SvmKernel kernel, float[] means, float[] factors, ClassSupport support, float bias)
        : base(means.Length)
    {
        Require(FeatureCount > 0 && factors.Length == FeatureCount && kernel.IsValid, Malformed);
        Require(support.Vectors.Length == (long)support.Coefficients.Length * FeatureCount, Malformed);
        Kernel = kernel;
        Means = means;
        Factors = factors;
        Support = support;
        Bias = bias;
        weights = kernel.WeightsOf(support.Vectors, FeatureCount);
    }

    public SvmKernel Kernel { get; }

    /// <summary>A feature is standardised as (value − mean) · factor.</summary>
    public float[] Means { get; }

    public float[] Factors { get; }

    public ClassSupport Support { get; }

    public float Bias { get; }

    internal override IBlockPredictor<float> CreateBlockPredictor() => new Panels(this);

    private sealed class Panels(KernelSum model) : IBlockPredictor<float>
    {
        private readonly float[] pixels = new float[(model.FeatureCount + SvmKernel.ExtraRows) * Panel.Width];
        private readonly float[] scratch = new float[SvmKernel.VectorsAtOnce * Panel.Width];

        public int BlockSize => Panel.Width;

        public void Predict(float[] features, float[] values, float[]? probabilities)
        {
            Panel.CentreAndScale(features, model.Means, model.Factors, pixels);
            SvmKernel.Extend(pixels);
            Array.Clear(values);
            model.Kernel.AddExpansion(model.weights, model.Support.Coefficients, pixels, scratch, values);

            // The bias is added last, since it may be far larger than the terms.
            TensorPrimitives.Add(values, model.Bias, values);
        }
    }
}
