using System.Numerics.Tensors;
using SidecarRs.Methods.Classifiers;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Clustering;

/// <param name="Explained">The share of the variance that lies between the clusters.</param>
/// <param name="Silhouette">This runs from −1 to 1, and is higher where clusters stand apart (Rousseeuw 1987).</param>
public sealed record ClusterCount(int Clusters, double Explained, double Silhouette);

/// <summary>Finds clusters in a sample of pixels, as classifiers that order them from the darkest to the brightest.</summary>
public sealed class Clusterer
{
    private const int Starts = 10;

    private readonly float[][] columns;
    private readonly float[][] scaled;
    private readonly float[] means;
    private readonly float[] factors;
    private readonly int seed;

    /// <param name="columns">These have no missing values, and none is constant.</param>
    public Clusterer(float[][] columns, bool standardise, int seed)
    {
        this.columns = columns;
        this.seed = seed;
        var moments = Array.ConvertAll(columns, column => Moments.MeanAndDeviation(column));

        // One factor for all changes no cluster, and keeps the numbers near 1.
        double widest = moments.Max(one => one.Deviation);
        means = Array.ConvertAll(moments, one => (float)one.Mean);
        factors = Array.ConvertAll(moments, one => (float)(1 / (standardise ? one.Deviation : widest)));
        scaled = [.. columns.Select((column, j) => Array.ConvertAll(column, value => (value - means[j]) * factors[j]))];
    }

    public FittedModel<int> ByKMeans(int clusters, Job job)
    {
        float[][] centres =
        [
            .. KMeans.Fit(scaled, clusters, Starts, seed, job).Centres.OrderBy(centre => centre.Sum()),
        ];
        return KMeans.ToClassifier(centres, means, factors);
    }

    public FittedModel<int> ByMixture(int clusters, Job job)
    {
        var start = KMeans.Fit(scaled, clusters, Starts, seed, job.Silent());
        var gaussians = GaussianMixture.Fit(columns, start.Labels, start.Centres.Length, job);
        double Brightness(GaussianClass one) => one.Mean.Zip(factors, (value, factor) => value * factor).Sum();
        return new MaximumLikelihood(columns.Length, [.. gaussians.OrderBy(Brightness)]);
    }

    /// <summary>How well k-means does with other numbers of clusters, on a part of the sample.</summary>
    public ClusterCount[] Compare(int[] counts, Job job)
    {
        const int MostSamples = 1500;
        const int QuickStarts = 3;

        int[] some = Enumerable.Range(0, scaled[0].Length).ToArray().Spread(MostSamples);
        float[][] few = Array.ConvertAll(scaled, column => column.Gather(some));
        double variance = few.Sum(column => Math.Pow(Moments.MeanAndDeviation(column).Deviation, 2));
        float[][] distances = Array.ConvertAll(some, _ => new float[some.Length]);
        float[] scratch = new float[some.Length];
        foreach (var (row, own) in distances.Index())
        {
            KMeans.SquaredDistances(few, Array.ConvertAll(few, column => column[row]), own, scratch);
            TensorPrimitives.Sqrt<float>(own, own);
        }

        return job.Map(counts.Length, index =>
        {
            var fit = KMeans.Fit(few, counts[index], QuickStarts, seed, job.SilentOnOneThread());
            return new ClusterCount(counts[index], 1 - (fit.Inertia / variance), Silhouette(distances, fit));
        });
    }

    private static double Silhouette(float[][] distances, KMeans fit)
    {
        int[] sizes = new int[fit.Centres.Length];
        Array.ForEach(fit.Labels, label => sizes[label]++);
        double sum = 0;
        foreach (var (own, toOthers) in fit.Labels.Zip(distances).Where(sample => sizes[sample.First] > 1))
        {
            double[] totals = new double[sizes.Length];
            for (int other = 0; other < toOthers.Length; other++)
            {
                totals[fit.Labels[other]] += toOthers[other];
            }

            double within = totals[own] / (sizes[own] - 1);
            var others = Enumerable.Range(0, sizes.Length).Where(cluster => cluster != own && sizes[cluster] > 0);
            double nearest = others.Select(cluster => totals[cluster] / sizes[cluster]).DefaultIfEmpty(within).Min();
            sum += nearest == within ? 0 : (nearest - within) / Math.Max(nearest, within);
        }

        return sum / distances.Length;
    }
}
