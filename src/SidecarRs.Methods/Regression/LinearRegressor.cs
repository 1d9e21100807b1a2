using System.Numerics.Tensors;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Regression;

/// <summary>weights · (x − centre) + intercept.</summary>
public sealed class LinearRegressor : Regressor
{
    public LinearRegressor(float[] centre, float[] weights, float intercept)
        : base(centre.Length)
    {
        Require(FeatureCount > 0 && weights.Length == FeatureCount, Malformed);
        Centre = centre;
        Weights = weights;
        Intercept = intercept;
    }

    public float[] Centre { get; }

    public float[] Weights { get; }

    public float Intercept { get; }

    internal override IBlockPredictor<float> CreateBlockPredictor() => new Panels(this);

    private sealed class Panels(LinearRegressor model) : IBlockPredictor<float>
    {
        private readonly float[] centred = new float[model.FeatureCount * Panel.Width];

        public int BlockSize => Panel.Width;

        public void Predict(float[] features, float[] values, float[]? probabilities)
        {
            Panel.CentreAndScale(features, model.Centre, factors: [], centred);
            Panel.Multiply(model.Weights, model.FeatureCount, centred, values);
            TensorPrimitives.Add(values, model.Intercept, values);
        }
    }
}
