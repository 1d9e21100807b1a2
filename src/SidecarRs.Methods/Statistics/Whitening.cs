using MathNet.Numerics.LinearAlgebra;

namespace SidecarRs.Methods.Statistics;

/// <summary>The eigenvectors of a covariance matrix, and the whitening transform that is built from them.</summary>
public static class Whitening
{
    // Features are single-precision numbers: relative to their own size, a variance below this is their rounding.
    private const double RoundingVariance = 1e-12;

    /// <summary>Eigenvalues from the largest down, with their vectors as rows. A vector's largest entry is positive.</summary>
    public static (double[] Values, Matrix<double> Vectors) Eigen(Matrix<double> symmetric)
    {
        var exactlySymmetric = (symmetric + symmetric.Transpose()) / 2;
        var decomposition = exactlySymmetric.Evd(Symmetricity.Symmetric);
        var largestFirst = Enumerable
            .Range(0, symmetric.RowCount)
            .OrderByDescending(index => decomposition.EigenValues[index].Real);

        var values = new List<double>();
        var vectors = new List<Vector<double>>();
        foreach (int index in largestFirst)
        {
            // Rounding can make an eigenvalue of zero slightly negative.
            values.Add(Math.Max(0, decomposition.EigenValues[index].Real));

            var vector = decomposition.EigenVectors.Column(index);
            double largestEntry = vector[vector.AbsoluteMaximumIndex()];
            vectors.Add(vector * Math.Sign(largestEntry));
        }

        return ([.. values], Matrix<double>.Build.DenseOfRowVectors(vectors));
    }

    /// <summary>
    /// Rows W with W·matrix·Wᵀ = I. Directions in which the features only repeat each other get no row. They are
    /// found after scaling each feature to unit variance, so the result does not depend on any feature's unit.
    /// </summary>
    /// <param name="means">These are the features' means, whose size sets their rounding. There are none if the matrix is not centred.</param>
    /// <returns>The whitening, or null if nothing varies.</returns>
    public static Matrix<double>? Of(Matrix<double> matrix, double[] means)
    {
        double[] scales = InverseRoots(matrix);
        var correlation = matrix.MapIndexed((i, j, value) => value * scales[i] * scales[j]);
        var (variances, directions) = Eigen(correlation);

        var kept = new List<int>();
        for (int direction = 0; direction < variances.Length; direction++)
        {
            double squaredMeans = 0;
            for (int feature = 0; feature < means.Length; feature++)
            {
                squaredMeans += Math.Pow(means[feature] * scales[feature] * directions[direction, feature], 2);
            }

            double roundingNoise = RoundingVariance * (variances[0] + squaredMeans);
            if (variances[direction] > roundingNoise)
            {
                kept.Add(direction);
            }
        }

        if (kept.Count == 0)
        {
            return null;
        }

        return Matrix<double>.Build.Dense(kept.Count, scales.Length, (row, feature) =>
            directions[kept[row], feature] * scales[feature] / Math.Sqrt(variances[kept[row]])
        );
    }

    /// <summary>The factors that bring each feature to unit variance; 0 for a constant one.</summary>
    public static double[] InverseRoots(Matrix<double> matrix) =>
        [.. matrix.Diagonal().Select(variance => variance > 0 ? 1 / Math.Sqrt(variance) : 0)];
}
