using MathNet.Numerics.Distributions;

namespace SidecarRs.Methods.Statistics;

/// <summary>
/// Fisher's randomisation test for paired differences. If two methods are equally good, each group's difference could as well
/// have the other sign. The p-value is the share of all choices of signs whose sum is at least as far from zero as the observed sum.
/// For differences of equal size this is the exact form of McNemar's test.
/// </summary>
public static class SignFlipTest
{
    // The sum of more differences is close to normal.
    private const int MostEnumerated = 500;

    // Differences are rounded so that their sizes add up to this many steps.
    private const int Steps = 1 << 16;

    private const double Rounding = 1e-9;

    /// <param name="inflation">The sum's variance is this many times that of independent groups.</param>
    /// <returns>The two-sided p-value.</returns>
    public static double P(IEnumerable<double> differences, double inflation = 1)
    {
        double[] all = [.. differences];
        double largest = all.Select(Math.Abs).DefaultIfEmpty().Max();
        double[] differing = Array.FindAll(all, difference => Math.Abs(difference) > Rounding * largest);
        if (differing.Length == 0)
        {
            return 1;
        }

        double observed = Math.Abs(differing.Sum()) / Math.Sqrt(inflation);
        double oneSided;
        if (differing.All(difference => Math.Abs(difference) > (1 - Rounding) * largest))
        {
            double mostAgainst = Math.Floor(((differing.Length - (observed / largest)) / 2) + Rounding);
            oneSided = Binomial.CDF(0.5, differing.Length, mostAgainst);
        }
        else if (differing.Length <= MostEnumerated)
        {
            oneSided = Enumerated(differing, observed);
        }
        else
        {
            double deviation = Math.Sqrt(differing.Sum(difference => difference * difference));
            oneSided = Normal.CDF(0, deviation, -observed);
        }

        return Math.Min(1, 2 * oneSided);
    }

    /// <summary>Gives the chance that random signs give at least this sum.</summary>
    private static double Enumerated(double[] differences, double sum)
    {
        // Whole numbers stay whole, so that equal sums remain equal.
        double total = differences.Sum(Math.Abs);
        double stepsPerUnit = Steps / total;
        stepsPerUnit = stepsPerUnit >= 1 ? Math.Floor(stepsPerUnit) : stepsPerUnit;

        // The sum is the total less twice the sizes of the negative differences.
        int[] sizes = Array.ConvertAll(differences, difference => (int)(Math.Abs(difference) * stepsPerUnit));
        int mostNegative = (int)(((total - sum) / 2 * stepsPerUnit) + 1e-6);
        double[] chanceOfNegative = new double[mostNegative + 1];
        chanceOfNegative[0] = 1;
        foreach (int size in sizes)
        {
            for (int steps = mostNegative; steps >= 0; steps--)
            {
                double ifNegative = steps >= size ? chanceOfNegative[steps - size] : 0;
                chanceOfNegative[steps] = (chanceOfNegative[steps] + ifNegative) / 2;
            }
        }

        return chanceOfNegative.Sum();
    }
}
