using System.Numerics.Tensors;
using SidecarRs.Methods.Classifiers.Trees;
using SidecarRs.Methods.Learning;

namespace SidecarRs.Methods.Regression;

/// <summary>The sum of the leaves that a pixel reaches, over a divisor: a forest's mean, or the total of boosting.</summary>
public sealed class TreeSum : Regressor
{
    private const int FewPixels = 2000;

    // The sum is the score of its only class.
    private readonly TreeEnsemble ensemble;

    public TreeSum(int featureCount, DecisionTree[] trees, float divisor)
        : base(featureCount)
    {
        Require(divisor > 0, Malformed);
        ensemble = new TreeEnsemble(featureCount, classCount: 1, trees, boosted: false);
        Divisor = divisor;
    }

    public IReadOnlyList<DecisionTree> Trees => ensemble.Trees;

    public float Divisor { get; }

    internal override IBlockPredictor<float> CreateBlockPredictor() =>
        new Sliced(ensemble.CreateBlockPredictor(), Divisor);

    /// <summary>For a few pixels, compiling the trees would take longer than walking them.</summary>
    internal override IBlockPredictor<float> CreateBlockPredictor(int pixelCount) =>
        pixelCount <= FewPixels ? new Walked(this) : CreateBlockPredictor();

    private sealed class Sliced(SlicedTreePredictor predictor, float divisor) : IBlockPredictor<float>
    {
        public int BlockSize => predictor.BlockSize;

        public void Predict(float[] features, float[] values, float[]? probabilities) =>
            TensorPrimitives.Divide(predictor.Score(features), divisor, values);
    }

    private sealed class Walked(TreeSum model) : IBlockPredictor<float>
    {
        private const int Pixels = 32;

        private readonly TreeWalk walk = new(Pixels);

        public int BlockSize => Pixels;

        public void Predict(float[] features, float[] values, float[]? probabilities)
        {
            Array.Clear(values);
            foreach (var tree in model.Trees)
            {
                walk.AddLeaves(tree.Nodes, features, values);
            }

            TensorPrimitives.Divide(values, model.Divisor, values);
        }
    }
}
