using MathNet.Numerics.LinearAlgebra;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Hyperspectral;

/// <summary>What stripes and smile are measured from.</summary>
/// <param name="Means">Each column's mean spectrum; null for a column with too few complete pixels.</param>
/// <param name="WithinCovariance">It is taken about each column's mean, so no stripe's offset enters it.</param>
/// <param name="Rows">How many rows were measured.</param>
internal sealed record ColumnStatistics(double[]?[] Means, Matrix<double> WithinCovariance, int Rows)
{
    // The mean of fewer pixels says more of the ground than of the detector element.
    private const int FewestRows = 10;

    // With fewer, the covariance is close to singular.
    private const int FewestPixelsPerBand = 2;

    public static ColumnStatistics Of(ColumnSample sample, Job job)
    {
        double[]?[] means = job.Map(sample.Width, column => MeanSpectrum(sample, column));
        var scatter = Scatter.Of(LessColumnMeans(sample, means), null, job.Cancellation);
        if (scatter.Weight <= FewestPixelsPerBand * sample.Bands.Length)
        {
            throw new InputException(
                InputRole.Image,
                "stripes and smile are measured down the columns, and too few pixels have data in all "
                    + $"{sample.Bands.Length} bands; give a larger image, or switch those two off."
            );
        }

        return new ColumnStatistics(means, scatter.Covariance, sample.Rows);
    }

    private static double[]? MeanSpectrum(ColumnSample sample, int column)
    {
        float[][] bands = [.. sample.Bands.Select((_, band) => sample.Column(band, column))];
        int[] completeRows = FeatureColumns.CompleteRows(bands);
        if (completeRows.Length < FewestRows)
        {
            return null;
        }

        double[] spectrum = new double[bands.Length];
        for (int band = 0; band < bands.Length; band++)
        {
            float[] values = bands[band];
            spectrum[band] = completeRows.Average(row => (double)values[row]);
        }

        return spectrum;
    }

    /// <summary>A column without a mean becomes missing.</summary>
    private static float[][] LessColumnMeans(ColumnSample sample, double[]?[] means)
    {
        float[][] centred = new float[sample.Bands.Length][];
        for (int band = 0; band < centred.Length; band++)
        {
            float[] values = sample.Bands[band];
            centred[band] = new float[values.Length];
            for (int pixel = 0; pixel < values.Length; pixel++)
            {
                double[]? mean = means[pixel % sample.Width];
                centred[band][pixel] = mean is null ? float.NaN : (float)(values[pixel] - mean[band]);
            }
        }

        return centred;
    }
}
