using System.Numerics.Tensors;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Classifiers.Linear;

/// <summary>
/// Flat boundaries: a class's log-odds are its weights · (x − centre) + its bias. The centre keeps large values that
/// vary little from losing their precision.
/// </summary>
public sealed class LinearClassifier : Classifier
{
    public LinearClassifier(float[] centre, float[] weights, float[] biases)
        : base(centre.Length, biases.Length)
    {
        Require(weights.Length == (long)centre.Length * biases.Length, "the weights do not fit the features");
        Require(centre.Concat(weights).Concat(biases).All(float.IsFinite), "a weight is no number");
        Centre = centre;
        Weights = weights;
        Biases = biases;
    }

    public float[] Centre { get; }

    /// <summary>The weights stand one class after another.</summary>
    public float[] Weights { get; }

    public float[] Biases { get; }

    internal override IBlockPredictor<int> CreateBlockPredictor() => new BlockPredictor(this);

    private sealed class BlockPredictor(LinearClassifier model) : IBlockPredictor<int>
    {
        private readonly float[] centred = new float[model.FeatureCount * Panel.Width];
        private readonly float[] scores = new float[model.ClassCount * Panel.Width];

        public int BlockSize => Panel.Width;

        public void Predict(float[] features, int[] labels, float[]? probabilities)
        {
            Panel.CentreAndScale(features, model.Centre, factors: [], centred);
            Panel.Multiply(model.Weights, model.FeatureCount, centred, scores);
            for (int label = 0; label < model.ClassCount; label++)
            {
                TensorPrimitives.Add(scores.Row(label), model.Biases[label], scores.Row(label));
            }

            ClassScores.FromLogLikelihoods(scores, labels, probabilities);
        }
    }
}
