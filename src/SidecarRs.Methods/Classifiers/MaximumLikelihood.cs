using System.Runtime.CompilerServices;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Classifiers;

/// <summary>A class whose log-likelihood is Constant − ½·|Whitening·(x − Mean)|².</summary>
/// <param name="Whitening">L⁻¹, where L·Lᵀ is the covariance Σ: lower triangular, row by row, zeros included.</param>
/// <param name="Constant">ln prior − ½ ln |Σ|.</param>
public sealed record GaussianClass(float[] Mean, float[] Whitening, float Constant);

/// <summary>
/// The Gaussian maximum likelihood classifier (Swain and Davis 1978), which statisticians call quadratic discriminant
/// analysis. A pixel goes to the class with the highest ln prior − ½ ln |Σ| − ½ (x − m)ᵀ Σ⁻¹ (x − m).
/// </summary>
public sealed class MaximumLikelihood : Classifier
{
    public MaximumLikelihood(int featureCount, GaussianClass[] classes)
        : base(featureCount, classes.Length)
    {
        foreach (var (mean, whitening, _) in classes)
        {
            bool fits = mean.Length == featureCount && whitening.Length == (long)featureCount * featureCount;
            Require(fits, "a class's statistics do not fit the features");
        }

        Classes = classes;
    }

    public IReadOnlyList<GaussianClass> Classes { get; }

    internal override IBlockPredictor<int> CreateBlockPredictor() => new BlockPredictor(this);

    private sealed class BlockPredictor(MaximumLikelihood model) : IBlockPredictor<int>
    {
        private readonly float[] centred = new float[model.FeatureCount * Panel.Width];
        private readonly float[] whitened = new float[model.FeatureCount * Panel.Width];
        private readonly float[] scores = new float[model.ClassCount * Panel.Width];

        public int BlockSize => Panel.Width;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Predict(float[] features, int[] labels, float[]? probabilities)
        {
            for (int label = 0; label < model.ClassCount; label++)
            {
                var (mean, whitening, constant) = model.Classes[label];
                Panel.CentreAndScale(features, mean, factors: [], centred);
                Whiten(whitening);
                Panel.SumOfSquares(whitened, scores.Row(label), factor: -0.5f, start: constant);
            }

            ClassScores.FromLogLikelihoods(scores, labels, probabilities);
        }

        /// <summary>The matrix is triangular, so each few rows are multiplied only as far as the diagonal.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Whiten(float[] whitening)
        {
            int size = model.FeatureCount;
            for (int row = 0; row < size; row += PanelProduct.RowsAtOnce)
            {
                int rowCount = Math.Min(PanelProduct.RowsAtOnce, size - row);
                var upToDiagonal = centred.Rows(0, row + rowCount);
                Panel.Multiply(whitening.AsSpan(row * size), size, upToDiagonal, whitened.Rows(row, rowCount));
            }
        }
    }
}
