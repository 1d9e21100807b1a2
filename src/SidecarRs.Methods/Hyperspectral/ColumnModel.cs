using MathNet.Numerics.LinearAlgebra;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Hyperspectral;

/// <summary>The scene's principal components, with each band measured in units of its stripes' size.</summary>
/// <param name="StripeSizes">These are the standard deviations of each band's stripes.</param>
/// <param name="Variances">These are the scene's variances in each component. That of the stripes is 1 in every component.</param>
/// <param name="Vectors">There is one row for each component.</param>
internal sealed record SceneComponents(double[] StripeSizes, double[] Variances, Matrix<double> Vectors);

/// <summary>
/// Separates the columns' mean spectra into scene and stripes, with a Wiener filter. The model is our own.
/// <para>
/// The means are cosine-transformed across the columns. At frequency f the scene then has the covariance p(f)·W, where
/// W is the covariance of the bands within a column and the power p falls with f. Stripes are independent for each
/// band and column, so at every frequency their covariance is the same diagonal matrix D. The filter's estimate of the
/// stripes in a coefficient c is D·(D + p(f)·W)⁻¹·c.
/// </para>
/// </summary>
internal sealed class ColumnModel
{
    private const int VarianceRounds = 8;

    // So many leading components are nearly all scene, and show how its power falls with the frequency.
    private const int SceneOnlyComponents = 2;

    // The mean of n independent pixels has the power 1/n. The scene is never taken to have less than this share of it.
    private const double LeastPowerShare = 0.2;

    // The first guess of the stripes' variance is the power of the upper half of the frequencies, divided by this.
    private const double FirstGuessDivisor = 20;

    // The frequency of one full wave across the image, which is about the shape of a smile.
    private const int BroadFrequency = 2;

    // These keep divisors above zero in a band without stripes or without any variation.
    private const double LeastRelativeVariance = 1e-12;
    private const double LeastVariance = 1e-30;
    private const double LeastDivisor = 1e-9;

    private readonly Matrix<double> withinCovariance;

    // It has one row for each frequency, and one column for each measured column of the image.
    private readonly Matrix<double> cosineBasis;

    // It has one row for each frequency, and one column for each band.
    private readonly Matrix<double> coefficients;

    // p, per frequency.
    private readonly double[] scenePower;

    // The diagonal of D, per band.
    private readonly double[] stripeVariances;

    public ColumnModel(ColumnStatistics statistics, Job job)
    {
        Statistics = statistics;
        withinCovariance = statistics.WithinCovariance;
        var columns = Enumerable.Range(0, statistics.Means.Length);
        MeasuredColumns = [.. columns.Where(column => statistics.Means[column] is not null)];

        cosineBasis = CosineBasis(MeasuredColumns.Length);
        coefficients = cosineBasis * CentredMeans();
        scenePower = SmoothedPower(PowerOfLeadingComponents(), statistics.Rows);
        stripeVariances = GuessStripeVariances();
        for (int round = 0; round < VarianceRounds; round++)
        {
            job.Report(round / (double)VarianceRounds);
            UpdateStripeVariances();
        }
    }

    public ColumnStatistics Statistics { get; }

    /// <summary>The columns that have enough data for a mean.</summary>
    public int[] MeasuredColumns { get; }

    private int BandCount => withinCovariance.RowCount;

    public static ColumnModel Fit(ColumnSample sample, Job job)
    {
        var plan = job.Plan();
        var measuring = plan.Add(3);
        var fitting = plan.Add(7);

        var statistics = ColumnStatistics.Of(sample, measuring.Begin());
        return new ColumnModel(statistics, fitting.Begin());
    }

    /// <summary>Per band and column, the error at the column's mean value; 0 in a column with too little data.</summary>
    public double[][] EstimateStripes()
    {
        var stripesByColumn = cosineBasis.TransposeThisAndMultiply(StripeCoefficients(Components()));
        double[][] stripes = new double[BandCount][];
        for (int band = 0; band < BandCount; band++)
        {
            stripes[band] = new double[Statistics.Means.Length];
            foreach (var (row, column) in MeasuredColumns.Index())
            {
                stripes[band][column] = stripesByColumn[row, band];
            }
        }

        return stripes;
    }

    /// <summary>p·W + D at a low frequency: the bands' covariance in a broad pattern across the columns.</summary>
    public Matrix<double> BroadPatternCovariance()
    {
        double power = scenePower[Math.Min(BroadFrequency, scenePower.Length - 1)];
        return (withinCovariance * power) + Matrix<double>.Build.DenseOfDiagonalArray(stripeVariances);
    }

    /// <summary>The axes along which W and D are both diagonal.</summary>
    public SceneComponents Components()
    {
        double[] sizes = Array.ConvertAll(stripeVariances, Math.Sqrt);
        var scaledCovariance = withinCovariance.MapIndexed((i, j, value) => value / sizes[i] / sizes[j]);
        var (variances, vectors) = Whitening.Eigen(scaledCovariance);
        return new SceneComponents(sizes, variances, vectors);
    }

    /// <summary>The orthonormal discrete cosine transform of type II.</summary>
    private static Matrix<double> CosineBasis(int size)
    {
        var basis = Matrix<double>.Build.Dense(size, size);
        for (int frequency = 0; frequency < size; frequency++)
        {
            double norm = Math.Sqrt((frequency == 0 ? 1.0 : 2.0) / size);
            for (int column = 0; column < size; column++)
            {
                basis[frequency, column] = norm * Math.Cos(Math.PI * frequency * (column + 0.5) / size);
            }
        }

        return basis;
    }

    /// <summary>One frequency's power is a noisy measure, so it is averaged over a window that widens with it.</summary>
    private static double[] SmoothedPower(double[] power, int rows)
    {
        double[] smoothed = new double[power.Length];
        for (int frequency = 0; frequency < power.Length; frequency++)
        {
            int widening = frequency / 4;
            int first = Math.Max(0, frequency - 1 - widening);
            int end = Math.Min(power.Length, frequency + 3 + widening);
            smoothed[frequency] = Math.Max(LeastPowerShare / rows, power[first..end].Average());
        }

        return smoothed;
    }

    /// <summary>A row for each measured column: its mean spectrum, less that of them all.</summary>
    private Matrix<double> CentredMeans()
    {
        int count = MeasuredColumns.Length;
        double MeanOf(int row, int band) => Statistics.Means[MeasuredColumns[row]]![band];
        var means = Matrix<double>.Build.Dense(count, BandCount, MeanOf);
        var overallMean = means.ColumnSums() / count;
        return means.MapIndexed((_, band, value) => value - overallMean[band]);
    }

    /// <summary>For each frequency, averages the leading components' squared coefficients over their variances.</summary>
    private double[] PowerOfLeadingComponents()
    {
        double[] scales = Whitening.InverseRoots(withinCovariance);
        var correlation = withinCovariance.MapIndexed((i, j, value) => value * scales[i] * scales[j]);
        var (variances, vectors) = Whitening.Eigen(correlation);

        int componentCount = Math.Min(SceneOnlyComponents, BandCount);
        var standardised = coefficients.MapIndexed((_, band, value) => value * scales[band]);
        var scores = standardised * vectors.SubMatrix(0, componentCount, 0, BandCount).Transpose();

        double[] power = new double[scores.RowCount];
        for (int frequency = 0; frequency < power.Length; frequency++)
        {
            double sum = 0;
            for (int component = 0; component < componentCount; component++)
            {
                double score = scores[frequency, component];
                sum += score * score / Math.Max(LeastDivisor, variances[component]);
            }

            power[frequency] = sum / componentCount;
        }

        return power;
    }

    private double[] GuessStripeVariances()
    {
        double[] variances = new double[BandCount];
        for (int band = 0; band < BandCount; band++)
        {
            var highFrequencies = coefficients.Column(band).Skip(coefficients.RowCount / 2);
            double power = highFrequencies.Average(value => value * value);
            double floor = (LeastRelativeVariance * withinCovariance[band, band]) + LeastVariance;
            variances[band] = floor + (power / FirstGuessDivisor);
        }

        return variances;
    }

    /// <summary>
    /// The fixed-point update of MacKay (1992): the estimated stripes' sum of squares, over the degrees of freedom
    /// that they took.
    /// </summary>
    private void UpdateStripeVariances()
    {
        var components = Components();
        var stripes = StripeCoefficients(components);
        double[] degreesOfFreedom = StripeDegreesOfFreedom(components);
        for (int band = 0; band < BandCount; band++)
        {
            double sumOfSquares = stripes.Column(band).Sum(value => value * value);
            double variance = sumOfSquares / Math.Max(LeastDivisor, degreesOfFreedom[band]);
            double floor = LeastRelativeVariance * withinCovariance[band, band];
            stripeVariances[band] = Math.Max(floor, variance) + LeastVariance;
        }
    }

    /// <summary>The Wiener filter. Of a component with variance λ, the share 1/(1 + p(f)·λ) is stripes.</summary>
    private Matrix<double> StripeCoefficients(SceneComponents components)
    {
        var (sizes, variances, vectors) = components;
        var scaled = coefficients.MapIndexed((_, band, value) => value / sizes[band]);
        var scores = scaled.TransposeAndMultiply(vectors);
        var stripeScores = scores.MapIndexed(
            (frequency, component, score) => score / (1 + (scenePower[frequency] * variances[component]))
        );
        return (stripeScores * vectors).MapIndexed((_, band, value) => value * sizes[band]);
    }

    /// <summary>For each band, sums the filter's diagonal entry over the frequencies.</summary>
    private double[] StripeDegreesOfFreedom(SceneComponents components)
    {
        double[] ofBands = new double[BandCount];
        foreach (var (component, variance) in components.Variances.Index())
        {
            double ofComponent = scenePower.Sum(power => 1 / (1 + (power * variance)));
            for (int band = 0; band < BandCount; band++)
            {
                double loading = components.Vectors[component, band];
                ofBands[band] += loading * loading * ofComponent;
            }
        }

        return ofBands;
    }
}
