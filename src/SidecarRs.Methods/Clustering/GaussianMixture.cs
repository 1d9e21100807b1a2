using MathNet.Numerics.LinearAlgebra;
using SidecarRs.Methods.Classifiers;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Clustering;

/// <summary>Gaussians with full covariances, by expectation and maximisation (Dempster, Laird and Rubin 1977).</summary>
public static class GaussianMixture
{
    public const int MostFeatures = 300;

    /// <summary>The work of one iteration grows with the clusters times the square of the features.</summary>
    public const long MostWork = 5_000_000;

    // Many clusters overlap and never settle, so they get fewer iterations.
    private const int MostIterations = 100;
    private const int MostClustersAtFullLength = 32;

    // The mean change of a sample's memberships at which to stop.
    private const double LeastChange = 2e-3;

    // This is a share of a feature's variance. It keeps a cluster of equal pixels from collapsing.
    private const double Ridge = 1e-5;

    /// <param name="start">Each sample's first cluster.</param>
    public static GaussianClass[] Fit(float[][] columns, int[] start, int clusters, Job job)
    {
        double[] ridge = Array.ConvertAll(columns, column =>
            Ridge * Math.Pow(Moments.MeanAndDeviation(column).Deviation, 2)
        );
        float[][] memberships =
        [
            .. Enumerable.Range(0, clusters).Select(cluster => Array.ConvertAll(start, own => own == cluster ? 1f : 0)),
        ];
        float[][] next = Array.ConvertAll(memberships, _ => new float[start.Length]);
        int[] labels = new int[start.Length];
        for (int iteration = 1; ; iteration++)
        {
            var step = job.OpenEndedStep(iteration, usualCount: 30);
            var gaussians = step.Map(clusters, cluster => Maximise(columns, memberships[cluster], ridge, job));
            var predictor = new Predictor<int>(new MaximumLikelihood(columns.Length, gaussians));
            predictor.Predict(columns, .., labels, next, job.Cancellation);

            double change = memberships
                .Zip(next, (old, now) => old.Zip(now).Sum(one => Math.Abs(one.First - one.Second)))
                .Sum();
            if (
                change < LeastChange * start.Length
                || iteration >= Math.Min(MostIterations, MostIterations * MostClustersAtFullLength / clusters)
            )
            {
                return gaussians;
            }

            (memberships, next) = (next, memberships);
        }
    }

    private static GaussianClass Maximise(float[][] columns, float[] memberships, double[] ridge, Job job)
    {
        // Gives a cluster that has lost all its samples a place and a shape.
        const float LeastMembership = 1e-12f;

        float[] weights = Array.ConvertAll(memberships, share => Math.Max(share, LeastMembership));
        var scatter = Scatter.Of(columns, weights, job.Cancellation);
        var covariance = Matrix<double>.Build.Dense(ridge.Length, ridge.Length, (i, j) =>
            (scatter.Product(i, j) / scatter.Weight) + (i == j ? ridge[i] : 0)
        );

        var cholesky = covariance.Cholesky();
        double constant = Math.Log(scatter.Weight / weights.Length) - (cholesky.DeterminantLn / 2);
        float[] whitening = Array.ConvertAll(cholesky.Factor.Inverse().LowerTriangle().ToRowMajorArray(), value =>
            (float)value
        );
        return new GaussianClass(Array.ConvertAll(scatter.Mean, value => (float)value), whitening, (float)constant);
    }
}
