namespace SidecarRs.Methods.Curves;

/// <summary>
/// Smooths observations on any days onto evenly spaced nodes, by least squares with a penalty on second differences (Eilers 2003).
/// For one thread.
/// </summary>
internal sealed class WhittakerSmoother(double longestSpan)
{
    public const double NodeDays = 4;

    // The normal equations have five diagonals. These are the main one and the two below it.
    private readonly double[] main = new double[NodesFor(longestSpan)];
    private readonly double[] first = new double[NodesFor(longestSpan)];
    private readonly double[] second = new double[NodesFor(longestSpan)];
    private readonly double[] nodes = new double[NodesFor(longestSpan)];

    /// <param name="width">Changes within about so many days are smoothed away.</param>
    /// <returns>The values from the first day on. They are valid until the next call.</returns>
    public ReadOnlySpan<double> Smooth(ReadOnlySpan<double> days, ReadOnlySpan<float> values, double width)
    {
        double span = days[^1] - days[0];
        int count = NodesFor(span);
        foreach (double[] array in (ReadOnlySpan<double[]>)[main, first, second, nodes])
        {
            Array.Clear(array, 0, count);
        }

        for (int observation = 0; observation < days.Length; observation++)
        {
            double place = (days[observation] - days[0]) / NodeDays;
            int node = (int)place;
            var (left, right) = (1 - (place - node), place - node);
            main[node] += left * left;
            main[node + 1] += right * right;
            first[node + 1] += left * right;
            nodes[node] += left * values[observation];
            nodes[node + 1] += right * values[observation];
        }

        double penalty = days.Length / span * Math.Pow(width, 4) / Math.Pow(NodeDays, 3);
        for (int node = 2; node < count; node++)
        {
            main[node - 2] += penalty;
            main[node - 1] += 4 * penalty;
            main[node] += penalty;
            first[node - 1] -= 2 * penalty;
            first[node] -= 2 * penalty;
            second[node] += penalty;
        }

        Solve(count);
        return nodes.AsSpan(0, count - 1);
    }

    private static int NodesFor(double span) => (int)(span / NodeDays) + 2;

    /// <summary>Factors the equations as L·D·Lᵀ in place, and substitutes forwards and backwards.</summary>
    private void Solve(int count)
    {
        for (int node = 1; node < count; node++)
        {
            if (node > 1)
            {
                first[node] -= second[node] * first[node - 1];
                main[node] -= second[node] * second[node] / main[node - 2];
                second[node] /= main[node - 2];
                nodes[node] -= second[node] * nodes[node - 2];
            }

            main[node] -= first[node] * first[node] / main[node - 1];
            first[node] /= main[node - 1];
            nodes[node] -= first[node] * nodes[node - 1];
        }

        for (int node = count - 1; node >= 0; node--)
        {
            nodes[node] /= main[node];
            nodes[node] -= node + 1 < count ? first[node + 1] * nodes[node + 1] : 0;
            nodes[node] -= node + 2 < count ? second[node + 2] * nodes[node + 2] : 0;
        }
    }
}
