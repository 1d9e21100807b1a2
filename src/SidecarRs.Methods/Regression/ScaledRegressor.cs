using SidecarRs.Methods.Learning;

namespace SidecarRs.Methods.Regression;

/// <summary>A regressor whose values are bounded, or that has learnt their logarithm.</summary>
public sealed class ScaledRegressor : Regressor
{
    public ScaledRegressor(FittedModel<float> learner, ValueScale scale, float factor)
        : base(learner.FeatureCount)
    {
        Require(scale.IsValid && float.IsFinite(factor) && factor > 0, Malformed);
        Learner = learner;
        Scale = scale;
        Factor = factor;
    }

    public FittedModel<float> Learner { get; }

    public ValueScale Scale { get; }

    /// <summary>The exponential of a mean logarithm is less than the mean. This factor makes up for that.</summary>
    public float Factor { get; }

    internal override IBlockPredictor<float> CreateBlockPredictor() => new Scaled(Learner.CreateBlockPredictor(), this);

    internal override IBlockPredictor<float> CreateBlockPredictor(int pixelCount) =>
        new Scaled(Learner.CreateBlockPredictor(pixelCount), this);

    private sealed class Scaled(IBlockPredictor<float> learner, ScaledRegressor model) : IBlockPredictor<float>
    {
        public int BlockSize => learner.BlockSize;

        public void Predict(float[] features, float[] values, float[]? probabilities)
        {
            learner.Predict(features, values, probabilities);
            foreach (ref float value in values.AsSpan())
            {
                value = model.Scale.Back(value, model.Factor);
            }
        }
    }
}
