using System.Numerics.Tensors;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Detection;

/// <summary>
/// Finds the pixels of which all others are mixtures. Mixtures fill a simplex in the space of the leading components, and the pure
/// pixels are its corners. The pixels that are extreme in some direction are the candidates (Boardman's pixel purity index), and
/// those that span the largest simplex are chosen (N-FINDR, Winter 1999).
/// </summary>
public static class PurePixels
{
    private const int DirectionsPerDimension = 64;

    // The job's seed plays no part, so that an image always gives the same pixels.
    private const int Seed = 0;

    // A corner is exchanged only for a gain that is more than rounding.
    private const double LeastGain = 1 + 1e-9;
    private const double LeastLength = 1e-9;

    /// <summary>Draws the directions in which the extreme pixels are sought.</summary>
    public static float[][] Directions(int dimensions)
    {
        var random = new SeededRandom(Seed);
        float[] Draw() => [.. Enumerable.Range(0, dimensions).Select(_ => (float)random.NextGaussian())];
        return [.. Enumerable.Range(0, DirectionsPerDimension * dimensions).Select(_ => Draw())];
    }

    /// <summary>Finds the pixel that lies farthest in each direction, and how far.</summary>
    /// <param name="components">No value may be missing.</param>
    public static (int Pixel, float Reach)[] Extremes(float[][] components, float[][] directions)
    {
        float[] reach = new float[components[0].Length];
        return Array.ConvertAll(directions, direction =>
        {
            Array.Clear(reach);
            foreach (var (weight, values) in direction.Zip(components))
            {
                TensorPrimitives.MultiplyAdd(values, weight, reach, reach);
            }

            float farthest = TensorPrimitives.Max<float>(reach);
            return (reach.AsSpan().IndexOf(farthest), farthest);
        });
    }

    /// <summary>Chooses so many candidates that, with the known corners, they span the largest simplex.</summary>
    /// <returns>Their positions among the candidates. They are fewer if the candidates span too few dimensions.</returns>
    public static int[] LargestSimplex(double[][] candidates, double[][] known, int count)
    {
        // A simplex's volume is that of the other corners' simplex, times one corner's distance from it.
        double[] DistancesFrom(IEnumerable<int> chosen) =>
            Distances(candidates, [.. known, .. chosen.Select(index => candidates[index])]);

        var corners = new List<int>();
        while (corners.Count < count && DistancesFrom(corners) is var distances && distances.Max() > LeastLength)
        {
            corners.Add(TensorPrimitives.IndexOfMax<double>(distances));
        }

        for (bool hasGrown = true; hasGrown; )
        {
            hasGrown = false;
            for (int corner = 0; corner < corners.Count; corner++)
            {
                double[] distances = DistancesFrom(corners.Where((_, other) => other != corner));
                int farthest = TensorPrimitives.IndexOfMax<double>(distances);
                if (distances[farthest] > LeastGain * distances[corners[corner]])
                {
                    corners[corner] = farthest;
                    hasGrown = true;
                }
            }
        }

        return [.. corners];
    }

    /// <summary>Measures each point's distance from the flat through some corners, or from the origin if there are none.</summary>
    private static double[] Distances(double[][] points, double[][] corners)
    {
        var axes = new List<double[]>();
        double[] Residual(double[] point)
        {
            double[] rest = [.. point];
            if (corners.Length > 0)
            {
                TensorPrimitives.Subtract(rest, corners[0], rest);
            }

            foreach (double[] axis in axes)
            {
                TensorPrimitives.MultiplyAdd(axis, -TensorPrimitives.Dot<double>(axis, rest), rest, rest);
            }

            return rest;
        }

        // This is Gram and Schmidt's orthogonalisation.
        foreach (double[] axis in corners.Skip(1).Select(Residual))
        {
            double length = TensorPrimitives.Norm<double>(axis);
            if (length > LeastLength)
            {
                axes.Add(Array.ConvertAll(axis, value => value / length));
            }
        }

        return Array.ConvertAll(points, point => TensorPrimitives.Norm<double>(Residual(point)));
    }
}
