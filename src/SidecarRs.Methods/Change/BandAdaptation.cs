using MathNet.Numerics.LinearAlgebra;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Change;

/// <summary>Turns an image's bands into values like those of a reference image: weights · bands + constants.</summary>
/// <param name="Weights">There is a row for each band of the result.</param>
public sealed record BandAdaptation(double[][] Weights, double[] Constants)
{
    private const double Ridge = 0.05;

    // The first fits take this share of the places, so up to a quarter of the ground may have changed.
    private const double FirstShare = 0.75;
    private const int FirstRounds = 8;

    // Then every place counts as unchanged whose squared residual is below so many times the median one.
    private const double UnchangedInMedians = 8;

    /// <summary>Gives each band the reference's mean and standard deviation.</summary>
    /// <param name="reference">Like the image, this has one array for each band.</param>
    public static BandAdaptation ByMoments(float[][] reference, float[][] image)
    {
        double[] gains = [.. ImageShift.DeviationsOf(reference).Zip(ImageShift.DeviationsOf(image), Ratio)];
        return BandByBand(
            gains,
            [.. gains.Select((gain, band) => reference[band].Average() - (gain * image[band].Average()))]
        );
    }

    public static BandAdaptation Undoing(ImageShift shift) =>
        BandByBand(Array.ConvertAll(shift.Shifts, _ => 1.0), Array.ConvertAll(shift.Shifts, amount => -amount));

    /// <summary>
    /// Regresses the reference's bands on all of the image's, at places that both show. Places that have changed are left out, so new
    /// shares of the classes do no harm. Mixing the bands also undoes an early or a late season.
    /// </summary>
    public static BandAdaptation BySameGround(float[][] before, float[][] after)
    {
        double[] deviations = ImageShift.DeviationsOf(before);
        int[] Unchanged(BandAdaptation adaptation, Func<Quantiles, double> limitOf)
        {
            float[] residuals = adaptation.SquaredResiduals(before, after, deviations);
            double limit = limitOf(new Quantiles(residuals));
            return [.. Enumerable.Range(0, residuals.Length).Where(place => residuals[place] <= limit)];
        }

        static float[][] At(float[][] bands, int[] places) => Array.ConvertAll(bands, band => band.Gather(places));

        // Single bands cannot learn a change of class as a regression could, so they find the changed places first.
        var fit = ByQuartiles(before, after);
        int[] kept = [];
        for (int round = 0; round < FirstRounds; round++)
        {
            kept = Unchanged(fit, residuals => residuals[FirstShare]);
            fit = ByMoments(At(before, kept), At(after, kept));
        }

        fit = ByRegression(At(before, kept), At(after, kept));
        kept = Unchanged(fit, residuals => Math.Max(residuals[FirstShare], UnchangedInMedians * residuals[0.5]));
        return ByRegression(At(before, kept), At(after, kept));
    }

    private static double Ratio(double wanted, double found) => found > 0 ? wanted / found : 1;

    private static BandAdaptation BandByBand(double[] gains, double[] constants) =>
        new(
            [.. gains.Select((gain, band) => gains.Select((_, other) => other == band ? gain : 0).ToArray())],
            constants
        );

    private static BandAdaptation ByQuartiles(float[][] reference, float[][] image)
    {
        var bands = reference
            .Zip(image, (wanted, found) => (Wanted: new Quantiles(wanted), Found: new Quantiles(found)))
            .ToArray();
        double[] gains = Array.ConvertAll(bands, band =>
            Ratio(band.Wanted[0.75] - band.Wanted[0.25], band.Found[0.75] - band.Found[0.25])
        );
        return BandByBand(gains, [.. bands.Zip(gains, (band, gain) => band.Wanted[0.5] - (gain * band.Found[0.5]))]);
    }

    /// <summary>A regression pulls its values towards the mean, so each band's spread is restored.</summary>
    private static BandAdaptation ByRegression(float[][] before, float[][] after)
    {
        int places = before[0].Length;
        double[] means = Array.ConvertAll(after, band => (double)band.Average());
        double[] factors = Array.ConvertAll(ImageShift.DeviationsOf(after), deviation => Ratio(1, deviation));
        double[] wantedMeans = Array.ConvertAll(before, band => (double)band.Average());
        var given = Matrix<double>.Build.Dense(places, after.Length, (place, band) =>
            (after[band][place] - means[band]) * factors[band]
        );
        var wanted = Matrix<double>.Build.Dense(places, before.Length, (place, band) =>
            before[band][place] - wantedMeans[band]
        );
        var penalised =
            given.TransposeThisAndMultiply(given) + (Ridge * places * Matrix<double>.Build.DenseIdentity(after.Length));
        var solved = penalised.Cholesky().Solve(given.TransposeThisAndMultiply(wanted));

        var restoring = wanted.ColumnNorms(2).Zip((given * solved).ColumnNorms(2), Ratio);
        double[][] weights =
        [
            .. restoring.Select(
                (gain, band) => factors.Select((factor, other) => gain * factor * solved[other, band]).ToArray()
            ),
        ];
        return new BandAdaptation(
            weights,
            [.. weights.Zip(wantedMeans, (row, mean) => mean - Cholesky.Dot(row, means))]
        );
    }

    private float[] SquaredResiduals(float[][] before, float[][] after, double[] deviations)
    {
        float[] sums = new float[before[0].Length];
        foreach (var (band, weights) in Weights.Index().Where(band => deviations[band.Index] > 0))
        {
            float[] adapted = WeightedSum.Add(after, weights, [.. sums.Select(_ => (float)Constants[band])]);
            for (int place = 0; place < sums.Length; place++)
            {
                sums[place] += (float)Math.Pow((adapted[place] - before[band][place]) / deviations[band], 2);
            }
        }

        return sums;
    }
}
