using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Detection;

/// <summary>The statistics of the pixels among which a target is sought.</summary>
/// <param name="Covariance">This is stored row by row, with the divisor n − 1.</param>
public sealed record Background(double Count, double[] Mean, double[] Covariance)
{
    // Features are single-precision numbers. What the others leave unexplained of one is only rounding error if it is
    // less than these shares of its variance and its squared mean.
    private const double RoundingOfVariance = 1e-10;
    private const double RoundingOfMean = 1e-12;

    public int Size => Mean.Length;

    public static Background Of(Scatter scatter) =>
        new(scatter.Weight, scatter.Mean, scatter.Covariance.ToRowMajorArray());

    public Background WithFeatures(int[] features)
    {
        int size = features.Length;
        double[] covariance = new double[size * size];
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j < size; j++)
            {
                covariance[(i * size) + j] = Covariance[(features[i] * Size) + features[j]];
            }
        }

        return new Background(Count, Mean.Gather(features), covariance);
    }

    /// <summary>
    /// The Cholesky factor of the covariance Σ or, if not centred, of the correlation matrix R, the mean of x·xᵀ. A
    /// feature that only repeats others is left out, which changes no score and depends on no feature's unit.
    /// </summary>
    internal (double[] Factor, int Rank) Factor(bool centred)
    {
        double[] floors = new double[Size];
        for (int i = 0; i < Size; i++)
        {
            double variance = Covariance[(i * Size) + i];
            floors[i] = (RoundingOfVariance * variance) + (RoundingOfMean * Mean[i] * Mean[i]);
        }

        double[] matrix = centred ? [.. Covariance] : Correlation();
        int rank = Cholesky.Factor(matrix, floors);
        return (matrix, rank);
    }

    /// <summary>R = Σ · (n − 1) / n + μ·μᵀ, in the lower triangle.</summary>
    private double[] Correlation()
    {
        double[] matrix = [.. Covariance];
        for (int i = 0; i < Size; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                matrix[(i * Size) + j] = (Covariance[(i * Size) + j] * (Count - 1) / Count) + (Mean[i] * Mean[j]);
            }
        }

        return matrix;
    }
}
