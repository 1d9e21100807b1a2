using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SidecarRs.Methods.Classifiers.Linear;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Clustering;

/// <summary>Lloyd's k-means from several starts by greedy k-means++ (Arthur and Vassilvitskii 2007).</summary>
/// <param name="Centres">There is one array for each cluster.</param>
/// <param name="Inertia">The mean squared distance of a sample from its centre.</param>
public sealed record KMeans(float[][] Centres, int[] Labels, double Inertia)
{
    private const int MostIterations = 300;

    // A gain of less than this share of the inertia is not worth another iteration.
    private const double LeastGain = 2e-5;

    /// <summary>It has fewer clusters if the samples have fewer different values.</summary>
    /// <param name="columns">Centred, and without missing values.</param>
    public static KMeans Fit(float[][] columns, int clusters, int starts, int seed, Job job)
    {
        // The starts compete on a part of the samples, and only the winner sees all.
        const int SamplesPerClusterAtStart = 1000;

        int[] some = Enumerable.Range(0, columns[0].Length).ToArray().Spread(SamplesPerClusterAtStart * clusters);
        float[][] few = Array.ConvertAll(columns, column => column.Gather(some));
        var results = job.Map(starts, start => Refine(few, Seed(few, clusters, new SeededRandom(seed, start)), job));
        var best = results.MinBy(result => result.Inertia)!;
        float[][] centres =
            best.Centres.Length < clusters ? Seed(columns, clusters, new SeededRandom(seed)) : best.Centres;
        return Refine(columns, centres, job);
    }

    /// <summary>The nearest centre c is the one with the highest c · z − |c|² / 2, where z = (x − mean) · factor.</summary>
    public static LinearClassifier ToClassifier(float[][] centres, float[] means, float[] factors)
    {
        float[] weights = [.. centres.SelectMany(centre => centre.Zip(factors, (value, factor) => value * factor))];
        float[] biases = Array.ConvertAll(centres, centre => -TensorPrimitives.SumOfSquares<float>(centre) / 2);
        return new LinearClassifier(means, weights, biases);
    }

    public static void SquaredDistances(float[][] columns, float[] point, float[] distances, float[] scratch)
    {
        Array.Clear(distances);
        foreach (var (column, value) in columns.Zip(point))
        {
            TensorPrimitives.Subtract(column, value, scratch);
            TensorPrimitives.MultiplyAdd(scratch, scratch, distances, distances);
        }
    }

    /// <summary>Each new centre is the best of a few samples, drawn by their squared distance from the centres so far.</summary>
    private static float[][] Seed(float[][] columns, int clusters, SeededRandom random)
    {
        float[] SampleAt(int row) => Array.ConvertAll(columns, column => column[row]);

        int count = columns[0].Length;
        var (nearest, best, tried, scratch) = (new float[count], new float[count], new float[count], new float[count]);
        List<float[]> centres = [SampleAt(random.Next(count))];
        SquaredDistances(columns, centres[0], nearest, scratch);
        while (centres.Count < clusters && TensorPrimitives.Max<float>(nearest) > 0)
        {
            var (bestRow, bestSum) = (0, float.PositiveInfinity);
            for (int trial = 0; trial < 2 + (int)Math.Log(clusters); trial++)
            {
                int row = Draw(nearest, random);
                SquaredDistances(columns, SampleAt(row), tried, scratch);
                TensorPrimitives.Min(tried, nearest, tried);
                float sum = TensorPrimitives.Sum<float>(tried);
                if (trial == 0 || sum < bestSum)
                {
                    (bestRow, bestSum, best, tried) = (row, sum, tried, best);
                }
            }

            centres.Add(SampleAt(bestRow));
            (nearest, best) = (best, nearest);
        }

        return [.. centres];
    }

    private static int Draw(float[] weights, SeededRandom random)
    {
        double left = random.NextDouble() * TensorPrimitives.Sum<float>(weights);
        for (int row = 0; row < weights.Length; row++)
        {
            left -= weights[row];
            if (left < 0)
            {
                return row;
            }
        }

        return TensorPrimitives.IndexOfMax<float>(weights);
    }

    private static KMeans Refine(float[][] columns, float[][] centres, Job job)
    {
        float[] zeros = new float[columns.Length];
        float[] ones = [.. Enumerable.Repeat(1f, columns.Length)];
        int[] labels = new int[columns[0].Length];
        double total = columns.Sum(column => (double)TensorPrimitives.SumOfSquares<float>(column));
        double inertia = double.PositiveInfinity;
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            new Predictor<int>(ToClassifier(centres, zeros, ones)).Predict(columns, .., labels, null, job.Cancellation);
            double before = inertia;
            inertia = total - MoveCentres(columns, labels, centres);
            if (before - inertia <= LeastGain * inertia)
            {
                break;
            }
        }

        return new KMeans(centres, labels, Math.Max(0, inertia) / labels.Length);
    }

    /// <summary>To the means of their samples. One without samples stays where it is.</summary>
    /// <returns>The sum of squares that the centres explain.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double MoveCentres(float[][] columns, int[] labels, float[][] centres)
    {
        int[] counts = new int[centres.Length];
        foreach (int label in labels)
        {
            counts[label]++;
        }

        double explained = 0;
        double[] sums = new double[centres.Length];
        foreach (var (feature, column) in columns.Index())
        {
            Array.Clear(sums);
            for (int row = 0; row < labels.Length; row++)
            {
                sums[labels[row]] += column[row];
            }

            for (int cluster = 0; cluster < centres.Length; cluster++)
            {
                if (counts[cluster] > 0)
                {
                    centres[cluster][feature] = (float)(sums[cluster] / counts[cluster]);
                    explained += sums[cluster] * sums[cluster] / counts[cluster];
                }
            }
        }

        return explained;
    }
}
