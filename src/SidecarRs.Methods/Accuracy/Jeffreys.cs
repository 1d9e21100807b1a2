using MathNet.Numerics.Distributions;

namespace SidecarRs.Methods.Accuracy;

/// <summary>Intervals of a share from the beta distribution.</summary>
public static class Jeffreys
{
    private const double Tail = 0.025;

    /// <summary>
    /// Gives Jeffreys' 95% interval for so many hits among so many independent samples. It is too narrow where there are hardly any
    /// hits or hardly any misses, so it is modified there as by Brown, Cai and DasGupta (2001, section 4.1.2).
    /// </summary>
    public static Interval Interval(double hits, double count)
    {
        const double Rounding = 1e-9;

        double ifAllAreHits = Math.Pow(Tail, 1 / count);
        if (hits < Rounding)
        {
            return new Interval(0, 1 - ifAllAreHits);
        }

        if (hits > count - Rounding)
        {
            return new Interval(ifAllAreHits, 1);
        }

        double alpha = hits + 0.5;
        double beta = count - hits + 0.5;
        double low = hits < 1 + Rounding ? 0 : Quantile(alpha, beta, Tail);
        double high = hits > count - 1 - Rounding ? 1 : Quantile(alpha, beta, 1 - Tail);
        return new Interval(low, high);
    }

    /// <summary>It is found by bisection, since Math.NET's own inverse fails for the narrow distributions that large samples give.</summary>
    internal static double Quantile(double alpha, double beta, double chance)
    {
        double low = 0;
        double high = 1;
        for (int halving = 0; halving < 40; halving++)
        {
            double middle = (low + high) / 2;
            (low, high) = Beta.CDF(alpha, beta, middle) < chance ? (middle, high) : (low, middle);
        }

        return (low + high) / 2;
    }
}
