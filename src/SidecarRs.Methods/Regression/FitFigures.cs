using MathNet.Numerics.Distributions;
using SidecarRs.Methods.Accuracy;

namespace SidecarRs.Methods.Regression;

/// <param name="Ci95">This is null if the groups are too few to tell.</param>
public sealed record FitEstimate(double Value, Interval? Ci95);

/// <summary>
/// How well predictions fit measurements. The evidence is the groups, and not the samples: intervals come from leaving
/// out one group at a time (the jackknife; Efron and Tibshirani 1993), with Student's t.
/// </summary>
public sealed class FitFigures
{
    private readonly Sums[] samples;
    private readonly Sums[] groups;
    private readonly Sums total;

    /// <param name="weights">If there are none, all samples count alike.</param>
    public FitFigures(float[] observed, float[] predicted, int[] groupOfSample, double[]? weights)
    {
        double mean = observed.Average(value => (double)value);
        samples = new Sums[observed.Length];
        foreach (var (row, truth) in observed.Index())
        {
            samples[row] = default(Sums).Plus(
                Sums.Of((double)predicted[row] - truth, truth - mean),
                weights?[row] ?? 1
            );
        }

        groups = [.. samples.Zip(groupOfSample).GroupBy(one => one.Second, one => one.First).Select(Sums.Total)];
        total = Sums.Total(groups);
    }

    public int GroupCount => groups.Length;

    public FitEstimate Rmse => OfPositive(sums => Math.Sqrt(sums.SquaredErrors / sums.Count));

    public FitEstimate Mae => OfPositive(sums => sums.AbsoluteErrors / sums.Count);

    /// <summary>The mean of predicted less observed.</summary>
    public FitEstimate Bias => new(total.Errors / total.Count, Jackknife(sums => sums.Errors / sums.Count));

    /// <summary>
    /// The same, with an interval that is longer on the side of the errors' long tail (Willink 2005). A few plots seldom hold
    /// the largest values of a skewed quantity.
    /// </summary>
    public FitEstimate SkewedBias
    {
        get
        {
            var (value, interval) = Bias;
            double[] influences = Array.ConvertAll(groups, group => group.Errors - (value * group.Count));
            double skew = influences.Sum(one => Math.Pow(one, 3)) / Math.Pow(influences.Sum(one => one * one), 1.5) / 6;
            if (interval is null || !(Math.Abs(skew) > 1e-9))
            {
                return Bias;
            }

            double t = StudentT.InvCDF(0, 1, GroupCount - 1, 0.975);
            double standardError = (interval.High - value) / t;
            double End(double quantile) =>
                value - (standardError * (Math.Cbrt(1 + (6 * skew * (quantile - skew))) - 1) / (2 * skew));

            return new FitEstimate(value, interval.Including(End(t)).Including(End(-t)));
        }
    }

    /// <summary>1 − Σ error² / Σ (observed − mean)², and not a squared correlation. Null if the measurements are all equal.</summary>
    public FitEstimate? R2
    {
        get
        {
            var (unexplained, range) = OfPositive(sums => sums.SquaredErrors / sums.Variation);
            var interval = range is null ? null : new Interval(1 - range.High, 1 - range.Low);
            return double.IsFinite(unexplained) ? new FitEstimate(1 - unexplained, interval) : null;
        }
    }

    /// <summary>Gives the interval of this RMSE over that of other predictions of the same samples.</summary>
    public Interval? RatioTo(FitFigures other)
    {
        double LogRatioWithout(int group)
        {
            double own = total.Without(groups[group]).SquaredErrors;
            double others = other.total.Without(other.groups[group]).SquaredErrors;
            return Math.Log(own / others) / 2;
        }

        double margin = Margin([.. Enumerable.Range(0, GroupCount).Select(LogRatioWithout)]);
        return Around(Math.Log(total.SquaredErrors / other.total.SquaredErrors) / 2, margin)?.Map(Math.Exp);
    }

    /// <summary>Estimates a positive figure on the logarithmic scale, where such a figure is nearer to normal and cannot fall below zero.</summary>
    private FitEstimate OfPositive(Func<Sums, double> figure)
    {
        var interval = Jackknife(sums => Math.Log(figure(sums)))?.Map(Math.Exp);
        return new FitEstimate(figure(total), interval is { High: < double.PositiveInfinity } ? interval : null);
    }

    /// <summary>A few groups may agree by chance, so it is never narrower than for independent samples.</summary>
    private Interval? Jackknife(Func<Sums, double> figure)
    {
        double byGroups = Margin([.. groups.Select(group => figure(total.Without(group)))]);
        double bySamples = Margin([.. samples.Select(sample => figure(total.Without(sample)))]);
        return Around(figure(total), Math.Max(byGroups, bySamples));
    }

    private static Interval? Around(double value, double margin) =>
        double.IsFinite(value + margin) ? new Interval(value - margin, value + margin) : null;

    /// <param name="replicates">The figure without each unit in turn.</param>
    /// <returns>The margin, or NaN for too few replicates.</returns>
    private static double Margin(double[] replicates)
    {
        int count = replicates.Length;
        if (count < GroupedShare.FewestGroups)
        {
            return double.NaN;
        }

        double mean = replicates.Average();
        double variance = replicates.Sum(one => (one - mean) * (one - mean)) * (count - 1) / count;
        return StudentT.InvCDF(0, 1, count - 1, 0.975) * Math.Sqrt(variance);
    }

    /// <param name="Deviations">These are the deviations of the measurements from their overall mean.</param>
    private readonly record struct Sums(
        double Count,
        double Errors,
        double AbsoluteErrors,
        double SquaredErrors,
        double Deviations,
        double SquaredDeviations
    )
    {
        public double Variation => SquaredDeviations - (Deviations * Deviations / Count);

        public static Sums Of(double error, double deviation) =>
            new(1, error, Math.Abs(error), error * error, deviation, deviation * deviation);

        public static Sums Total(IEnumerable<Sums> parts) => parts.Aggregate((sum, part) => sum.Plus(part, 1));

        public Sums Without(Sums part) => Plus(part, -1);

        public Sums Plus(Sums other, double times) =>
            new(
                Count + (times * other.Count),
                Errors + (times * other.Errors),
                AbsoluteErrors + (times * other.AbsoluteErrors),
                SquaredErrors + (times * other.SquaredErrors),
                Deviations + (times * other.Deviations),
                SquaredDeviations + (times * other.SquaredDeviations)
            );
    }
}
