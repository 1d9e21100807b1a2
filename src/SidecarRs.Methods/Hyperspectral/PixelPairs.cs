using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Hyperspectral;

/// <summary>Pairs of pixels that lie side by side in a row. A pair is given by the index of its left pixel.</summary>
internal static class PixelPairs
{
    // This gives at most 32 clusters.
    private const int Halvings = 5;

    /// <summary>Sorts all pairs with data into clusters of like spectra, which stand for kinds of land cover.</summary>
    /// <param name="scores">There is one for each component and pixel.</param>
    /// <param name="fewestPairs">Smaller clusters are left out.</param>
    public static int[][] Cluster(float[][] scores, int width, int fewestPairs)
    {
        var clusters = new List<int[]>();
        Halve(WithData(scores[0], width), Halvings);
        return [.. clusters];

        void Halve(int[] pairs, int times)
        {
            if (times > 0 && pairs.Length >= 2 * fewestPairs)
            {
                foreach (int[] half in SplitAtMean(scores, pairs))
                {
                    Halve(half, times - 1);
                }
            }
            else if (pairs.Length >= fewestPairs)
            {
                clusters.Add(pairs);
            }
        }
    }

    /// <summary>Gives each pair's right value less its left.</summary>
    public static float[] Differences(float[] values, int[] pairs) =>
        Array.ConvertAll(pairs, left => values[left + 1] - values[left]);

    /// <summary>Gives the sum of each pair's two values.</summary>
    private static float[] Sums(float[] values, int[] pairs) =>
        Array.ConvertAll(pairs, left => values[left] + values[left + 1]);

    private static int[] WithData(float[] values, int width)
    {
        var pairs = new List<int>();
        for (int left = 0; left < values.Length; left++)
        {
            bool endsRow = (left + 1) % width == 0;
            if (!endsRow && float.IsFinite(values[left] + values[left + 1]))
            {
                pairs.Add(left);
            }
        }

        return [.. pairs];
    }

    /// <summary>The pairs on either side of the mean of the component in which they vary most.</summary>
    private static IEnumerable<int[]> SplitAtMean(float[][] scores, int[] pairs)
    {
        var sumsByComponent = scores.Select(component => Sums(component, pairs));
        float[] widest = sumsByComponent.MaxBy(sums => Moments.MeanAndDeviation(sums).Deviation)!;
        double mean = Moments.MeanAndDeviation(widest).Mean;
        var halves = pairs.Index().GroupBy(pair => widest[pair.Index] > mean, pair => pair.Item);
        return halves.Select(half => half.ToArray());
    }
}
