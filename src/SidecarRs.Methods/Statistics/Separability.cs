using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Statistics;

/// <summary>How well two classes can be told apart. Both measures run from 0 (identical) to 2 (fully separable).</summary>
public sealed record ClassPair(int A, int B, double JeffriesMatusita, double TransformedDivergence)
{
    /// <summary>Before it is transformed.</summary>
    internal double Divergence { get; init; }
}

/// <summary>
/// Distances between normally distributed classes (Swain and Davis 1978). The Jeffries-Matusita distance is
/// 2(1 − e^−B), without the square root that some authors take, and the transformed divergence is 2(1 − e^(−D/8)).
/// </summary>
public static class Separability
{
    /// <summary>A feature is needed if some pair of classes would keep less than this share of its divergence without it.</summary>
    public const double KeptShare = 0.95;

    /// <summary>Of more features than this, the best so many are the candidates for <see cref="NeededFeatures"/>.</summary>
    public const int MostCandidates = 15;

    // Each combination fits every class anew, so trying many more would take too long.
    private const int MostCombinations = 2000;

    public static ClassPair[] Pairs(ClassGaussians gaussians, Job job)
    {
        var classes = gaussians.Classes;
        var inverses = Array.ConvertAll(classes, InverseCovariance);
        var pairs = Numbering.Pairs(classes.Length);
        return job.Map(pairs.Length, index =>
        {
            var (a, b) = pairs[index];
            double bhattacharyya = Bhattacharyya(classes[a], classes[b]);
            double divergence = Divergence(classes[a], classes[b], inverses[a], inverses[b]);
            return new ClassPair(a, b, Saturate(bhattacharyya), Saturate(divergence / 8)) { Divergence = divergence };
        });
    }

    /// <summary>
    /// The features with the highest mean transformed divergence over all class pairs. Every combination
    /// is tried where there are few; otherwise the best feature is added, one at a time.
    /// </summary>
    public static (int[] Features, double MeanDivergence, bool Exhaustive, int Tried) BestFeatures(
        Moments[] classes,
        int count,
        Job job
    )
    {
        int available = classes[0].Mean.Length;
        if (Combinatorics.Combinations(available, count) <= MostCombinations)
        {
            List<int[]> all = [.. Numbering.Combinations(available, count)];
            var best = MostDivergent(classes, all, job);
            return (best.Features, best.MeanDivergence, Exhaustive: true, all.Count);
        }

        (int[] Features, double MeanDivergence) chosen = ([], 0);
        int tried = 0;
        for (int step = 0; step < count; step++)
        {
            var candidates = new List<int[]>();
            foreach (int feature in Enumerable.Range(0, available).Except(chosen.Features))
            {
                candidates.Add([.. chosen.Features.Append(feature).Order()]);
            }

            chosen = MostDivergent(classes, candidates, job.Step(step, count));
            tried += candidates.Count;
        }

        return (chosen.Features, chosen.MeanDivergence, Exhaustive: false, tried);
    }

    /// <summary>
    /// Drops features, the least useful first, for as long as every pair of classes keeps nearly all of its divergence. The
    /// transformed divergence could not decide this, since a few bands often take it to 2.
    /// </summary>
    public static (int[] Features, double MeanDivergence, bool Exhaustive, int Tried) NeededFeatures(
        Moments[] classes,
        Job job
    )
    {
        var silent = job.SilentOnOneThread();
        var (kept, _, _, tried) = BestFeatures(classes, Math.Min(MostCandidates, classes[0].Mean.Length), job);
        var withAll = PairsIn(classes, kept, silent);
        double LeastShareIn(int[] features) =>
            PairsIn(classes, features, silent)
                .Zip(withAll)
                .Min(pair => pair.Second.Divergence > 0 ? pair.First.Divergence / pair.Second.Divergence : 1);

        while (kept.Length > 1)
        {
            int[][] smaller = Array.ConvertAll(kept, dropped => Array.FindAll(kept, feature => feature != dropped));
            double[] shares = Array.ConvertAll(smaller, LeastShareIn);
            tried += smaller.Length;
            if (shares.Max() < KeptShare)
            {
                break;
            }

            kept = smaller[Array.IndexOf(shares, shares.Max())];
        }

        return (kept, Saturate(-LogOverlap(classes, kept, silent)), Exhaustive: false, tried);
    }

    private static ClassPair[] PairsIn(Moments[] classes, int[] features, Job job)
    {
        var moments = Array.ConvertAll(classes, ofClass => ofClass.WithFeatures(features));
        return Pairs(ClassGaussians.Fit(moments, job), job);
    }

    /// <summary>B = ⅛ Δmᵀ S⁻¹ Δm + ½ ln(|S| / √(|Σa|·|Σb|)), where S = (Σa + Σb) / 2.</summary>
    private static double Bhattacharyya(Gaussian a, Gaussian b)
    {
        var difference = DifferenceOfMeans(a, b);
        var average = ((a.Covariance + b.Covariance) / 2).Cholesky();
        double ofMeans = difference * average.Solve(difference) / 8;
        double ofCovariances = (average.DeterminantLn - ((a.LogDeterminant + b.LogDeterminant) / 2)) / 2;
        return ofMeans + ofCovariances;
    }

    /// <summary>D = ½ tr((Σa − Σb)(Σb⁻¹ − Σa⁻¹)) + ½ Δmᵀ (Σa⁻¹ + Σb⁻¹) Δm.</summary>
    private static double Divergence(Gaussian a, Gaussian b, Matrix<double> inverseA, Matrix<double> inverseB)
    {
        // The trace of a product of symmetric matrices is the sum of their entries' products.
        var entryProducts = (a.Covariance - b.Covariance).PointwiseMultiply(inverseB - inverseA);
        double ofCovariances = entryProducts.RowSums().Sum();

        var difference = DifferenceOfMeans(a, b);
        double ofMeans = difference * (inverseA + inverseB) * difference;
        return (ofCovariances + ofMeans) / 2;
    }

    private static double Saturate(double distance) => 2 * (1 - Math.Exp(-Math.Max(0, distance)));

    private static Vector<double> DifferenceOfMeans(Gaussian a, Gaussian b) =>
        Vector<double>.Build.Dense(a.Mean) - Vector<double>.Build.Dense(b.Mean);

    private static Matrix<double> InverseCovariance(Gaussian gaussian)
    {
        var identity = Matrix<double>.Build.DenseIdentity(gaussian.Mean.Length);
        return gaussian.Covariance.Cholesky().Solve(identity);
    }

    private static (int[] Features, double MeanDivergence) MostDivergent(
        Moments[] classes,
        List<int[]> candidates,
        Job job
    )
    {
        var silent = job.SilentOnOneThread();
        double[] overlaps = job.Map(candidates.Count, index => LogOverlap(classes, candidates[index], silent));
        int best = Enumerable.Range(0, candidates.Count).MinBy(index => overlaps[index]);
        return (candidates[best], Saturate(-overlaps[best]));
    }

    /// <summary>
    /// The logarithm of the mean of e^(−D/8). It ranks as the mean transformed divergence does, but goes on ranking where
    /// that is 2 to the last digit for every combination.
    /// </summary>
    private static double LogOverlap(Moments[] classes, int[] features, Job job)
    {
        var pairs = PairsIn(classes, features, job);
        double least = pairs.Min(pair => pair.Divergence);
        return (-least / 8) + Math.Log(pairs.Average(pair => Math.Exp((least - pair.Divergence) / 8)));
    }
}
