using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Change;

/// <summary>
/// Iteratively reweighted multivariate alteration detection, IR-MAD (Nielsen 2007). The MAD variates are differences
/// of the two dates' most correlated band combinations. They are refitted with more weight on unchanged pixels.
/// </summary>
/// <param name="Magnitude">The root of the variates' chi-square.</param>
/// <param name="Correlations">The canonical correlations.</param>
public sealed record Alteration(Feature Magnitude, double[] Correlations, int Iterations)
{
    private const int MostIterations = 100;
    private const int UsualIterations = 12;
    private const double SettledCorrelation = 1e-4;
    private const int PixelsAtOnce = 16_384;

    // In a small image the weights can close in on a handful of pixels, which then fit each other perfectly.
    private const int FewestPixelsPerBand = 5;

    // With few bands they do so in any image, ever more slowly, which must not pass for having settled.
    private const double LeastShareOfPixels = 0.01;

    // Where unchanged pixels are exactly equal, their variance would be zero.
    private const double SmallestVariance = 1e-8;

    private enum Ending
    {
        Settled,
        Unsettled,
        TooFewPixels,
    }

    /// <param name="bands">The earlier image's, then the later one's.</param>
    /// <param name="sample">Pixels to fit it on, one array per band.</param>
    public static Alteration Fit(IReadOnlyList<Feature> bands, float[][] sample, Job job)
    {
        var chunks = FeatureColumns.CompleteRows(sample).Chunk(PixelsAtOnce);
        float[][][] parts = [.. chunks.Select(rows => Array.ConvertAll(sample, column => column.Gather(rows)))];

        var plan = job.Plan();
        var asPublished = plan.Add(3);
        var again = plan.Add(1);

        var rounds = Reweight(parts, bands.Count, correctsVariance: false, asPublished.Begin());
        if (rounds.Ending != Ending.Settled)
        {
            rounds = Reweight(parts, bands.Count, correctsVariance: true, again.Begin());
            job.Assume(
                "IR-MAD as published did not settle on these images, so it was run with its variances corrected for the weighting."
            );
        }

        const string Remedy =
            "so it may find too much change; use a larger area or fewer bands, or compare with change vector analysis.";
        if (rounds.Ending == Ending.TooFewPixels)
        {
            job.Warn(
                $"IR-MAD was stopped after {rounds.Count} rounds, because too few pixels still counted as unchanged, {Remedy}"
            );
        }
        else if (rounds.Ending == Ending.Unsettled)
        {
            job.Warn($"IR-MAD had not converged after {rounds.Count} rounds, {Remedy}");
        }

        return Of(bands, rounds.Last, rounds.Count);
    }

    private static Rounds Reweight(float[][][] parts, int bandCount, bool correctsVariance, Job job)
    {
        var previous = CanonicalVariates(
            WeightedScatter(parts, bandCount, variates: null, job.OpenEndedStep(0, UsualIterations))
        ) ?? throw TooFewPixels();
        double leastWeight = Math.Max(
            FewestPixelsPerBand * bandCount,
            LeastShareOfPixels * parts.Sum(part => part[0].Length)
        );
        for (int round = 2; round <= MostIterations; round++)
        {
            var scatter = WeightedScatter(parts, bandCount, previous, job.OpenEndedStep(round - 1, UsualIterations));
            var variates = scatter.Weight < leastWeight ? null : CanonicalVariates(scatter);
            if (variates is null)
            {
                return new Rounds(previous, round - 1, Ending.TooFewPixels);
            }

            if (correctsVariance)
            {
                variates = variates with
                {
                    Weights = variates.Weights * Math.Sqrt(ShrinkageOfVariance(variates.Weights.RowCount)),
                };
            }

            if (HaveSettled(previous.Correlations, variates.Correlations))
            {
                return new Rounds(variates, round, Ending.Settled);
            }

            previous = variates;
        }

        return new Rounds(previous, MostIterations, Ending.Unsettled);
    }

    /// <summary>
    /// The weights favour small differences, so even where nothing has changed the weighted variance is only this share of
    /// the true one, and each round narrows the next. For k normal variates it is 2·P(χ²ₖ₊₂ &lt; χ²ₖ).
    /// </summary>
    private static double ShrinkageOfVariance(int variates) =>
        2 * SpecialFunctions.BetaRegularized((variates / 2.0) + 1, variates / 2.0, 0.5);

    private static Alteration Of(IReadOnlyList<Feature> bands, Variates variates, int iterations) =>
        new(ChangeMagnitude.Length(bands, variates.Means, variates.Weights), variates.Correlations, iterations);

    private static bool HaveSettled(double[] before, double[] after) =>
        before.Length == after.Length
        && before.Zip(after).All(pair => Math.Abs(pair.First - pair.Second) < SettledCorrelation);

    /// <param name="variates">This is null in the first round, when all pixels count alike.</param>
    private static Scatter WeightedScatter(float[][][] parts, int bandCount, Variates? variates, Job job)
    {
        Scatter Measure(int part)
        {
            float[]? weights = variates is null ? null : ChanceOfNoChange(parts[part], variates);
            return Scatter.Of(parts[part], weights, job.Cancellation);
        }

        var total = new Scatter(bandCount);
        foreach (var scatter in job.Map(parts.Length, Measure))
        {
            total.Add(scatter);
        }

        return total;
    }

    /// <summary>The upper tail of the chi-square distribution, with one degree of freedom per variate.</summary>
    private static float[] ChanceOfNoChange(float[][] columns, Variates variates)
    {
        var chiSquare = ChangeMagnitude.SquaredLength([], variates.Means, variates.Weights);
        float[] values = chiSquare.Measure(columns, new float[columns[0].Length]);
        int freedom = variates.Weights.RowCount;
        return Array.ConvertAll(values, value =>
            (float)SpecialFunctions.GammaUpperRegularized(freedom / 2.0, value / 2.0)
        );
    }

    /// <summary>Canonical correlation analysis: the singular vectors of the whitened dates' cross-covariance.</summary>
    /// <returns>The variates, or null if too few pixels count or they do not vary.</returns>
    private static Variates? CanonicalVariates(Scatter scatter)
    {
        int size = scatter.Mean.Length / 2;
        if (scatter.Weight <= 2 * size)
        {
            return null;
        }

        var covariance = scatter.Covariance;
        var whitenEarlier = Whitening.Of(covariance.SubMatrix(0, size, 0, size), scatter.Mean[..size]);
        var whitenLater = Whitening.Of(covariance.SubMatrix(size, size, size, size), scatter.Mean[size..]);
        if (whitenEarlier is null || whitenLater is null)
        {
            return null;
        }

        var cross = whitenEarlier * covariance.SubMatrix(0, size, size, size) * whitenLater.Transpose();
        var decomposition = cross.Svd();
        double[] correlations = [.. decomposition.S];
        var earlier = decomposition.U.Transpose() * whitenEarlier;
        var later = decomposition.VT * whitenLater;

        var weights = Matrix<double>.Build.Dense(correlations.Length, 2 * size);
        for (int variate = 0; variate < correlations.Length; variate++)
        {
            // The difference of two variables of unit variance has the variance 2·(1 − ρ).
            double deviation = Math.Sqrt(Math.Max(SmallestVariance, 2 * (1 - correlations[variate])));
            for (int band = 0; band < size; band++)
            {
                weights[variate, band] = earlier[variate, band] / deviation;
                weights[variate, size + band] = -later[variate, band] / deviation;
            }
        }

        return new Variates(scatter.Mean, weights, correlations);
    }

    private static InputException TooFewPixels() =>
        new(
            InputRole.ChangeMethod,
            "IR-MAD needs many unchanged pixels whose values vary, and these images have too few; use change vector analysis."
        );

    private sealed record Rounds(Variates Last, int Count, Ending Ending);

    /// <param name="Weights">A row per MAD variate, scaled to unit variance.</param>
    private sealed record Variates(double[] Means, Matrix<double> Weights, double[] Correlations);
}
