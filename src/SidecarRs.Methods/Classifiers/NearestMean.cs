using System.Numerics.Tensors;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Classifiers;

/// <summary>
/// The minimum distance classifier or, <see cref="ByAngle"/>, the spectral angle mapper (Kruse et al. 1993). Angles
/// are compared as distances between spectra of unit length. These grow with the angle, and keep their precision at
/// small angles, where a cosine does not.
/// </summary>
public sealed class NearestMean : Classifier
{
    public NearestMean(int featureCount, float[][] means, bool byAngle, float spread)
        : base(featureCount, means.Length)
    {
        bool meansFit = means.All(mean => mean.Length == featureCount);
        Require(spread > 0 && meansFit, "a class's mean does not fit the features");
        Means = means;
        ByAngle = byAngle;
        Spread = spread;
    }

    /// <summary>The classes' means. They have unit length when <see cref="ByAngle"/> is set.</summary>
    public IReadOnlyList<float[]> Means { get; }

    public bool ByAngle { get; }

    /// <summary>
    /// The mean squared distance of the training samples from their class's mean. A class's probability is
    /// proportional to exp(−distance² / (2 · Spread)).
    /// </summary>
    public float Spread { get; }

    internal override IBlockPredictor<int> CreateBlockPredictor() => new BlockPredictor(this);

    private sealed class BlockPredictor(NearestMean model) : IBlockPredictor<int>
    {
        private readonly float[] lengths = new float[Panel.Width];
        private readonly float[] centred = new float[model.FeatureCount * Panel.Width];
        private readonly float[] scores = new float[model.ClassCount * Panel.Width];

        public int BlockSize => Panel.Width;

        public void Predict(float[] features, int[] labels, float[]? probabilities)
        {
            if (model.ByAngle)
            {
                ScaleToUnitLength(features);
            }

            for (int label = 0; label < model.ClassCount; label++)
            {
                Panel.CentreAndScale(features, model.Means[label], factors: [], centred);
                Panel.SumOfSquares(centred, scores.Row(label), factor: -0.5f / model.Spread);
            }

            ClassScores.FromLogLikelihoods(scores, labels, probabilities);
        }

        /// <summary>A spectrum of zeros has no angle: it turns to NaN here, and so gets no label.</summary>
        private void ScaleToUnitLength(float[] features)
        {
            Panel.SumOfSquares(features, lengths);
            TensorPrimitives.Sqrt<float>(lengths, lengths);
            for (int feature = 0; feature < model.FeatureCount; feature++)
            {
                TensorPrimitives.Divide(features.Row(feature), lengths, features.Row(feature));
            }
        }
    }
}
