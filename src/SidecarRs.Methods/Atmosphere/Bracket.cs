namespace SidecarRs.Methods.Atmosphere;

/// <summary>Where a value lies among a table's rising nodes. Beyond the ends, the outermost two are extended.</summary>
/// <param name="Share">This is a share of the way from the lower node to the next.</param>
internal readonly record struct Bracket(int Lower, double Share)
{
    // A logarithm needs something above zero.
    private const double Smallest = 1e-9;

    public static Bracket Of(double[] nodes, double value)
    {
        int lower = LowerNode(nodes, value);
        return new Bracket(lower, (value - nodes[lower]) / (nodes[lower + 1] - nodes[lower]));
    }

    /// <summary>With <see cref="Geometric(double[])"/>, this follows a power law between the nodes.</summary>
    public static Bracket OfLogarithm(double[] nodes, double value)
    {
        int lower = LowerNode(nodes, value);
        double share = Math.Log(Math.Max(value, Smallest) / nodes[lower]) / Math.Log(nodes[lower + 1] / nodes[lower]);
        return new Bracket(lower, share);
    }

    public double Geometric(double[] values) => Geometric(values[Lower], values[Lower + 1]);

    /// <summary>Linear in the logarithm of the values at the two nodes.</summary>
    public double Geometric(double atLower, double atUpper)
    {
        // A value that was rounded to zero has no trend to extend.
        if (atLower < Smallest || atUpper < Smallest)
        {
            return double.Lerp(atLower, atUpper, Math.Clamp(Share, 0, 1));
        }

        return atLower * Math.Pow(atUpper / atLower, Share);
    }

    private static int LowerNode(double[] nodes, double value)
    {
        int found = Array.BinarySearch(nodes, value);
        return Math.Clamp(found >= 0 ? found : ~found - 1, 0, nodes.Length - 2);
    }
}
