using MathNet.Numerics.LinearAlgebra;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Accuracy;

/// <summary>Finds out whether an image's bands would be more like a model's training samples in another order.</summary>
public sealed class BandOrder
{
    private const int MostPixels = 200;

    // Every exchange of two bands is tried for so many bands. More are only sorted by their means.
    private const int MostBandsToExchange = 24;

    // The other order must bring the pixels at least twice as near. The distances are squared.
    private const double ClearGain = 4;

    // Added to the correlations' diagonal, so that bands which nearly repeat each other do not decide alone.
    private const double Ridge = 0.01;

    private readonly double[] means;
    private readonly double[] deviations;
    private readonly Matrix<double> whitening;
    private readonly float[][] pixels;

    private BandOrder(float[][] training, float[][] pixels)
    {
        this.pixels = pixels;
        means = Array.ConvertAll(training, values => values.Average(value => (double)value));
        deviations =
        [
            .. training.Zip(means, (values, mean) =>
                Math.Sqrt(values.Average(value => Math.Pow(value - mean, 2)) + double.Epsilon)
            ),
        ];

        var standardised = Standardised(training);
        var correlations = standardised.TransposeAndMultiply(standardised) / training[0].Length;
        whitening = (correlations + (Ridge * Matrix<double>.Build.DenseIdentity(means.Length)))
            .Cholesky()
            .Factor.Inverse();
    }

    /// <param name="training">The training samples' values, one array for each band.</param>
    /// <param name="image">Complete pixels of the image, in the same bands.</param>
    /// <returns>For each of the model's bands, the image's band that fits it; or null if the order given is about as good.</returns>
    public static int[]? Better(float[][] training, float[][] image) =>
        new BandOrder(training, Array.ConvertAll(image, values => values.Spread(MostPixels))).Search();

    private int[]? Search()
    {
        int[] given = [.. Enumerable.Range(0, means.Length)];
        double ofGiven = Distance(given);

        // The samples themselves lie at a squared distance of about one for each band.
        if (!(ofGiven > means.Length))
        {
            return null;
        }

        var starts = new[] { given, SortedByMeans(given) };
        int[] best = starts
            .Select(start => means.Length <= MostBandsToExchange ? Improve(start) : start)
            .MinBy(Distance)!;
        return ClearGain * Distance(best) < ofGiven ? best : null;
    }

    private int[] SortedByMeans(int[] given)
    {
        int[] order = new int[given.Length];
        foreach (
            var (own, other) in given.OrderBy(band => means[band]).Zip(given.OrderBy(band => pixels[band].Average()))
        )
        {
            order[own] = other;
        }

        return order;
    }

    /// <summary>Exchanges two bands at a time, for as long as that helps noticeably.</summary>
    private int[] Improve(int[] order)
    {
        const double Noticeable = 0.9;
        while (true)
        {
            int[] best = Numbering
                .Pairs(order.Length)
                .Select(pair => Exchanged(order, pair.First, pair.Second))
                .MinBy(Distance)!;
            if (!(Distance(best) < Noticeable * Distance(order)))
            {
                return order;
            }

            order = best;
        }
    }

    private static int[] Exchanged(int[] order, int first, int second)
    {
        int[] exchanged = [.. order];
        (exchanged[first], exchanged[second]) = (order[second], order[first]);
        return exchanged;
    }

    /// <summary>The median of the pixels' squared Mahalanobis distances from the training samples.</summary>
    private double Distance(int[] order)
    {
        var whitened = whitening * Standardised(pixels.Gather(order));
        return new Quantiles(whitened.ColumnNorms(2).Select(length => (float)(length * length)))[0.5];
    }

    private Matrix<double> Standardised(float[][] bands) =>
        Matrix<double>.Build.Dense(bands.Length, bands[0].Length, (band, pixel) =>
            (bands[band][pixel] - means[band]) / deviations[band]
        );
}
