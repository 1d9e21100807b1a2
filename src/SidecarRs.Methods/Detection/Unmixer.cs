using System.Numerics.Tensors;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Methods.Detection;

/// <summary>
/// Fully constrained least-squares unmixing (Heinz and Chang 2001): abundances are not negative and sum to 1. It uses
/// the active-set scheme of Lawson and Hanson 1974, so the solution is exact.
/// </summary>
public sealed class Unmixer
{
    public const int MostEndmembers = 200;

    // As shares of an endmember's mean squared length.
    private const double LeastIndependence = 1e-11;
    private const double LeastGain = 1e-12;

    // Only rounding could make the scheme go round in circles; this ends it.
    private const int MostRoundsPerEndmember = 10;

    // Spectra and pixels are measured from the endmembers' mean, which keeps the products small.
    private readonly double[] centre;
    private readonly double[][] endmembers;
    private readonly double meanSquaredLength;

    // The endmembers' dot products, plus a constant. As the abundances' sum is fixed, the constant changes no solution,
    // and it makes the matrix invertible.
    private readonly double[][] products;

    public Unmixer(IReadOnlyList<Target> spectra)
    {
        if (spectra.Count is < 2 or > MostEndmembers)
        {
            throw new InputException(
                InputRole.Endmembers,
                $"unmixing takes from 2 to {MostEndmembers} spectra, not {spectra.Count:N0}; give one for each material."
            );
        }

        var bands = Enumerable.Range(0, spectra[0].Values.Length);
        centre = [.. bands.Select(band => spectra.Average(spectrum => spectrum.Values[band]))];
        endmembers = [.. spectra.Select(Centred)];
        meanSquaredLength = endmembers.Average(endmember => TensorPrimitives.SumOfSquares<double>(endmember));
        products = Array.ConvertAll(endmembers, ProductsWith);
        RefuseMixtures(spectra);
    }

    private int Count => endmembers.Length;

    /// <summary>A plane for each endmember, and last the root mean square of the residual.</summary>
    public float[][] Unmix(float[][] bands, CancellationToken cancellation)
    {
        float[][] planes = new float[Count + 1][];
        for (int plane = 0; plane < planes.Length; plane++)
        {
            planes[plane] = new float[bands[0].Length];
            Array.Fill(planes[plane], float.NaN);
        }

        double[] residual = new double[bands.Length];
        double[] matches = new double[Count];
        double[] abundances = new double[Count];
        double[] scratch = new double[Count * Count];
        foreach (int pixel in FeatureColumns.CompleteRows(bands))
        {
            cancellation.ThrowIfCancellationRequested();
            for (int band = 0; band < bands.Length; band++)
            {
                residual[band] = bands[band][pixel] - centre[band];
            }

            for (int member = 0; member < Count; member++)
            {
                matches[member] = TensorPrimitives.Dot<double>(endmembers[member], residual);
            }

            Solve(matches, abundances, scratch);
            for (int member = 0; member < Count; member++)
            {
                planes[member][pixel] = (float)abundances[member];
                TensorPrimitives.MultiplyAdd(endmembers[member], -abundances[member], residual, residual);
            }

            planes[Count][pixel] = (float)Math.Sqrt(TensorPrimitives.SumOfSquares<double>(residual) / bands.Length);
        }

        return planes;
    }

    /// <summary>Moves the abundances towards the optimum, as far as none turns negative.</summary>
    /// <returns>Whether they reached it. If not, the endmember in the way is no longer free.</returns>
    private static bool StepTowards(ReadOnlySpan<double> optimum, List<int> free, double[] abundances)
    {
        double shareOfWay = 1;
        int blocking = -1;
        for (int i = 0; i < free.Count; i++)
        {
            double zeroAt = abundances[free[i]] / (abundances[free[i]] - optimum[i]);
            if (optimum[i] < 0 && zeroAt <= shareOfWay)
            {
                shareOfWay = zeroAt;
                blocking = i;
            }
        }

        for (int i = 0; i < free.Count; i++)
        {
            abundances[free[i]] = Math.Max(0, double.Lerp(abundances[free[i]], optimum[i], shareOfWay));
        }

        if (blocking < 0)
        {
            return true;
        }

        abundances[free[blocking]] = 0;
        free.RemoveAt(blocking);
        return false;
    }

    private double[] Centred(Target spectrum) => [.. spectrum.Values.Select((value, band) => value - centre[band])];

    private double[] ProductsWith(double[] endmember) =>
        Array.ConvertAll(endmembers, other => TensorPrimitives.Dot<double>(endmember, other) + meanSquaredLength);

    private void RefuseMixtures(IReadOnlyList<Target> spectra)
    {
        double[] factor = [.. products.SelectMany(row => row)];
        double[] floors = [.. Enumerable.Repeat(LeastIndependence * meanSquaredLength, Count)];
        Cholesky.Factor(factor, floors);
        for (int member = 0; member < Count; member++)
        {
            if (factor[(member * Count) + member] == 0)
            {
                throw new InputException(
                    InputRole.Endmembers,
                    $"'{spectra[member].Name}' is a mixture of the others in these {centre.Length} bands, so the abundances are not defined; use fewer spectra or more bands."
                );
            }
        }
    }

    /// <summary>Starts from one endmember, and frees the one that would help most until none would.</summary>
    /// <param name="matches">The pixel's dot product with each endmember.</param>
    private void Solve(double[] matches, double[] abundances, double[] scratch)
    {
        Span<double> gains = stackalloc double[Count];
        Span<double> optimum = stackalloc double[Count];

        // The free endmembers are those whose abundance is not held at 0.
        List<int> free = [TensorPrimitives.IndexOfMax<double>(matches)];
        Array.Clear(abundances);
        abundances[free[0]] = 1;
        for (int round = 0; round < MostRoundsPerEndmember * Count; round++)
        {
            // The squared error's negative gradient. At an optimum all free endmembers have the same.
            for (int member = 0; member < Count; member++)
            {
                gains[member] = matches[member] - TensorPrimitives.Dot<double>(products[member], abundances);
            }

            int best = TensorPrimitives.IndexOfMax<double>(gains);
            if (gains[best] <= gains[free[0]] + (LeastGain * meanSquaredLength) || free.Contains(best))
            {
                return;
            }

            free.Add(best);
            do
            {
                SolveWithAnySign(free, matches, scratch, optimum[..free.Count]);
            } while (!StepTowards(optimum, free, abundances));
        }
    }

    /// <summary>The best abundances of the free endmembers that sum to 1: G⁻¹m + λ·G⁻¹1, with Lagrange's λ.</summary>
    private void SolveWithAnySign(List<int> free, double[] matches, double[] matrix, Span<double> abundances)
    {
        Span<double> correction = stackalloc double[free.Count];
        for (int i = 0; i < free.Count; i++)
        {
            abundances[i] = matches[free[i]];
            correction[i] = 1;
            for (int j = 0; j <= i; j++)
            {
                matrix[(i * free.Count) + j] = products[free[i]][free[j]];
            }
        }

        Span<double> noFloors = stackalloc double[free.Count];
        Cholesky.Factor(matrix, noFloors);
        Cholesky.Solve(matrix, abundances);
        Cholesky.Solve(matrix, correction);

        double lambda = (1 - TensorPrimitives.Sum<double>(abundances)) / TensorPrimitives.Sum<double>(correction);
        TensorPrimitives.MultiplyAdd(correction, lambda, abundances, abundances);
    }
}
