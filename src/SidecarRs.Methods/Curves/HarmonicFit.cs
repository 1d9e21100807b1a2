using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Curves;

/// <summary>
/// A line and three harmonics of the year, fitted to all bands by least squares. Observations are added one by one.
/// It also knows how the residuals vary, and so can say how unusual a new one is.
/// </summary>
internal sealed class HarmonicFit(int bandCount)
{
    public const int TermCount = 8;

    // The noise counts as so many residuals, which steadies the covariance of a short fit.
    private const double WeightOfNoise = 6;

    // Neighbouring bands vary almost together. With their full correlation, a tiny difference between two sensors would count as large.
    private const double KeptCorrelation = 0.75;

    // These ridge penalties keep the slope and the higher harmonics small until the observations ask for them.
    private static readonly double[] Penalties = [1e-9, 4, 0.02, 0.02, 0.1, 0.1, 0.3, 0.3];
    private static readonly double[] NoFloors = new double[TermCount];

    // With X as the terms and Y as the values, these are XᵀX, XᵀY and YᵀY. Only the lower triangles are kept.
    private readonly double[] termProducts = new double[TermCount * TermCount];
    private readonly double[] crossProducts = new double[bandCount * TermCount];
    private readonly double[] valueProducts = new double[bandCount * bandCount];

    private readonly double[] termFactor = new double[TermCount * TermCount];
    private readonly double[] coefficients = new double[bandCount * TermCount];
    private readonly double[] covarianceFactor = new double[bandCount * bandCount];
    private readonly double[] bandFloors = new double[bandCount];

    public int Count { get; private set; }

    /// <summary>The standard deviation of each band's noise. It must be above zero.</summary>
    public double[] Noise { get; } = new double[bandCount];

    /// <summary>The residual covariance rests on so many degrees of freedom.</summary>
    public double Freedom => Math.Max(0, Count - TermCount) + WeightOfNoise;

    /// <summary>Half the logarithm of the determinant of the residuals' covariance. The better of two fits has the lower.</summary>
    public double Misfit =>
        Enumerable.Range(0, bandCount).Sum(band => Math.Log(covarianceFactor[(band * bandCount) + band]));

    /// <summary>Gives the terms of each day, one day after another.</summary>
    public static double[] TermsOf(double[] days)
    {
        double[] Terms(double day)
        {
            double years = (day - days[days.Length / 2]) / Calendar.DaysInYear;
            double angle = Math.Tau * years;
            return
            [
                1,
                years,
                Math.Cos(angle),
                Math.Sin(angle),
                Math.Cos(2 * angle),
                Math.Sin(2 * angle),
                Math.Cos(3 * angle),
                Math.Sin(3 * angle),
            ];
        }

        return [.. days.SelectMany(Terms)];
    }

    public void Clear()
    {
        Count = 0;
        Array.Clear(termProducts);
        Array.Clear(crossProducts);
        Array.Clear(valueProducts);
    }

    public void Add(ReadOnlySpan<double> terms, ReadOnlySpan<float> values)
    {
        Count++;
        for (int term = 0; term < TermCount; term++)
        {
            Cholesky.AddMultiple(terms, terms[term], termProducts.AsSpan(term * TermCount, TermCount));
        }

        for (int band = 0; band < bandCount; band++)
        {
            double value = values[band];
            Cholesky.AddMultiple(terms, value, crossProducts.AsSpan(band * TermCount, TermCount));
            for (int other = 0; other <= band; other++)
            {
                valueProducts[(band * bandCount) + other] += value * values[other];
            }
        }
    }

    /// <summary>Works out the coefficients and the residuals' covariance from the observations so far.</summary>
    /// <param name="withTrend">If this is false, the line is level.</param>
    public void Solve(bool withTrend = true)
    {
        const int Slope = 1;
        const double ForbiddingPenalty = 1e12;

        Span<double> penalties = stackalloc double[TermCount];
        Penalties.CopyTo(penalties);
        penalties[Slope] = withTrend ? penalties[Slope] : ForbiddingPenalty;
        termProducts.CopyTo(termFactor, 0);
        for (int term = 0; term < TermCount; term++)
        {
            termFactor[(term * TermCount) + term] += penalties[term];
        }

        Cholesky.Factor(termFactor, NoFloors);
        crossProducts.CopyTo(coefficients, 0);
        Span<double> explained = stackalloc double[TermCount];
        for (int band = 0; band < bandCount; band++)
        {
            var own = coefficients.AsSpan(band * TermCount, TermCount);
            Cholesky.Solve(termFactor, own);
            for (int term = 0; term < TermCount; term++)
            {
                explained[term] = crossProducts[(band * TermCount) + term] + (penalties[term] * own[term]);
            }

            for (int other = 0; other <= band; other++)
            {
                double residual =
                    valueProducts[(band * bandCount) + other] - Cholesky.Dot(CoefficientsOf(other), explained);
                double steadied =
                    other == band ? residual + (WeightOfNoise * Noise[band] * Noise[band]) : KeptCorrelation * residual;
                covarianceFactor[(band * bandCount) + other] = steadied / Freedom;
            }
        }

        Cholesky.Factor(covarianceFactor, bandFloors);
    }

    public double Predict(ReadOnlySpan<double> terms, int band) => Cholesky.Dot(CoefficientsOf(band), terms);

    /// <summary>Turns residuals into uncorrelated ones with a standard deviation of 1, in place.</summary>
    public void Whiten(Span<float> residuals)
    {
        for (int band = 0; band < bandCount; band++)
        {
            double rest = residuals[band];
            for (int earlier = 0; earlier < band; earlier++)
            {
                rest -= covarianceFactor[(band * bandCount) + earlier] * residuals[earlier];
            }

            double pivot = covarianceFactor[(band * bandCount) + band];
            residuals[band] = pivot > 0 ? (float)(rest / pivot) : 0;
        }
    }

    /// <summary>Gives xᵀ(XᵀX)⁻¹x, which is the variance of the prediction for these terms in units of the residual variance.</summary>
    public double Leverage(ReadOnlySpan<double> terms)
    {
        Span<double> solved = stackalloc double[TermCount];
        terms.CopyTo(solved);
        Cholesky.Solve(termFactor, solved);
        return Cholesky.Dot(solved, terms);
    }

    private ReadOnlySpan<double> CoefficientsOf(int band) => coefficients.AsSpan(band * TermCount, TermCount);
}
