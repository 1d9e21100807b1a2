using MathNet.Numerics.Distributions;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Curves;

/// <summary>A lasting change of a curve.</summary>
/// <param name="Observation">This is the first observation after it.</param>
/// <param name="Day">This lies midway between that observation and the one before.</param>
/// <param name="Change">In each band, the values after it lie so far above the fit before it.</param>
public sealed record Break(int Observation, double Day, float[] Change)
{
    /// <summary>The length of the change over all bands, in their unit.</summary>
    public double Size => Math.Sqrt(Stretch.Dot(Change, Change));
}

/// <summary>
/// Finds the breaks of a curve, after CCDC (Zhu and Woodcock 2014) and COLD (Zhu et al. 2020). A line and harmonics are fitted to the
/// observations so far. If the next ones lie far from that fit, nearly all on the same side, they make a break, and a new fit begins.
/// For one thread.
/// </summary>
public sealed class BreakFinder(double[] days, int bandCount)
{
    /// <summary>A curve needs so many observations, over so many days.</summary>
    public const int FewestObservations = 18;

    public const int FewestDays = 548;

    /// <summary>A change must last for so many observations, and for so many days.</summary>
    public const int ConfirmingObservations = 8;

    public const int ConfirmingDays = 80;

    private const int MostConfirming = 24;

    // The first fit of a stretch takes two years, so that a step within them can be told from the seasons.
    private const int FirstDays = 730;
    private const int FirstObservations = 24;

    // One window of a stable curve passes the test so seldom. Twenty years hold some hundred windows.
    private const double FalseAlarmRate = 3e-5;
    private const double OutlierRate = 1e-4;

    // The median of a few normal values has about so many times the variance of their mean.
    private const double VarianceOfMedian = 1.4;

    private readonly Stretch stretch = new(days, bandCount);
    private readonly double criticalValue = ChiSquared.InvCDF(bandCount, 1 - FalseAlarmRate);
    private readonly double outlierDistance = ChiSquared.InvCDF(bandCount, 1 - OutlierRate);

    // These are squared shifts, in standard deviations. One below the first is no break, however certain it is. One above the
    // second is a break however the residuals follow each other, as in COLD.
    private readonly double smallestShift = 3 + (0.75 * bandCount);
    private readonly double clearShift = ChiSquared.InvCDF(bandCount, 0.99);

    private readonly float[] shift = new float[bandCount];

    // These sums of neighbouring residuals' products and of their squares give the residuals' autocorrelation.
    private double neighbourProducts;
    private double squares;

    private Curve Curve => stretch.Curve;

    private HarmonicFit Fit => stretch.Fit;

    /// <summary>Residuals that follow each other, as in a dry year, make a mean vary so many times more.</summary>
    private double Persistence
    {
        get
        {
            double correlation = Math.Clamp(neighbourProducts / Math.Max(squares, 1e-9), 0, 0.7);
            return (1 + correlation) / (1 - correlation);
        }
    }

    public static bool IsLongEnough(int observations, double span) =>
        observations >= FewestObservations && span >= FewestDays;

    public List<Break> Find(Curve curve)
    {
        stretch.Take(curve);
        var breaks = new List<Break>();
        int start = 0;
        while (
            IsLongEnough(curve.Count - start, curve.Day(curve.Count - 1) - curve.Day(start))
            && NextBreak(start) is { } found
        )
        {
            breaks.Add(found);
            start = found.Observation;
        }

        return breaks;
    }

    /// <summary>Fits each stretch between the breaks, for a chart.</summary>
    /// <param name="breaks">These are the breaks' days.</param>
    /// <returns>For each stretch, each band's value on every day of the series. It is null outside the stretch.</returns>
    public double?[][][] Fits(Curve curve, IEnumerable<double> breaks)
    {
        int[] edges =
        [
            .. breaks
                .Select(day => Enumerable.Range(0, curve.Count).Count(observation => curve.Day(observation) < day))
                .Prepend(0)
                .Append(curve.Count)
                .Distinct(),
        ];
        double?[][] FitOf(int start, int end)
        {
            stretch.Take(curve);
            stretch.FitWithoutSpikes(start, end);
            double? ValueOn(int step, int band) =>
                step < curve.Step(start) || step > curve.Step(end - 1)
                    ? null
                    : Fit.Predict(stretch.TermsOfStep(step), band);
            return
            [
                .. Enumerable
                    .Range(0, bandCount)
                    .Select(band => days.Select((_, step) => ValueOn(step, band)).ToArray()),
            ];
        }

        return [.. edges.Zip(edges.Skip(1), FitOf)];
    }

    private Break? NextBreak(int start)
    {
        int end = Math.Min(Curve.Count, start + FirstObservations);
        while (end < Curve.Count && Curve.Day(end - 1) - Curve.Day(start) < FirstDays)
        {
            end++;
        }

        stretch.FitWithoutSpikes(start, end);
        if (StepWithin(start, end) is { } early)
        {
            return early;
        }

        stretch.Refit(start, end);
        stretch.FitWithoutOutliers(start, end);
        stretch.ComputeResiduals(start, end, whiten: true);
        MeasurePersistence(start, end);

        // A change near the end of the first fit may have been taken for outliers, so those observations are looked at again.
        var found = Monitor(
            start,
            from: Math.Max(start + ConfirmingObservations, end - ConfirmingObservations),
            fitted: end
        );

        // A change that took a year or two has passed into the fit bit by bit, but it is a step of the whole stretch.
        for (int last = found?.Observation ?? Curve.Count; last > end; last = found.Observation)
        {
            stretch.Refit(start, last);
            if (StepWithin(start, last) is not { } step || step.Observation >= last)
            {
                break;
            }

            found = step;
        }

        return found;
    }

    /// <summary>Tests the likeliest step within the fit. It must explain the observations better than the trend does.</summary>
    private Break? StepWithin(int start, int end)
    {
        double misfitOfTrend = Fit.Misfit;
        Fit.Solve(withTrend: false);
        stretch.ComputeResiduals(start, end, whiten: true);
        Span<double> termSums = stackalloc double[HarmonicFit.TermCount];
        Array.Clear(shift);
        var best = (From: -1, Statistic: 0.0, Information: 0.0);
        int count = 0;
        for (int from = end - 1; from > start; from--)
        {
            if (stretch.IsOutlier[from])
            {
                continue;
            }

            count++;
            Cholesky.AddMultiple(stretch.TermsOf(from), 1, termSums);
            AddTo(shift, stretch.Residuals(from), 1);
            if (Math.Min(count, Fit.Count - count) >= ConfirmingObservations / 2)
            {
                // By Frisch and Waugh's theorem, only that part of the step counts which the other terms cannot explain.
                double information = Math.Max(1e-9, count - Fit.Leverage(termSums));
                double statistic = Stretch.Dot(shift, shift) / information;
                best = statistic > best.Statistic ? (from, statistic, information) : best;
            }
        }

        if (best.From < 0 || EndOfWindow(start) > best.From || EndOfWindow(best.From) > end)
        {
            return null;
        }

        float[] size = new float[bandCount];
        stretch.ComputeResiduals(best.From, end, whiten: false);
        for (int observation = best.From; observation < end; observation++)
        {
            AddTo(size, stretch.Residuals(observation), stretch.IsOutlier[observation] ? 0 : 1 / best.Information);
        }

        stretch.Refit(start, end, (best.From, size));
        return Fit.Misfit < misfitOfTrend && IsRealStep(start, end, best.From, size, best.Information)
            ? BreakNear(start, best.From, EndOfWindow(best.From))
            : null;
    }

    /// <summary>The step is measured against the residuals of a fit that has it.</summary>
    private bool IsRealStep(int start, int end, int from, float[] size, double information)
    {
        size.CopyTo(shift, 0);
        Fit.Whiten(shift);
        stretch.ComputeResiduals(start, end, whiten: true);
        for (int observation = from; observation < end; observation++)
        {
            AddTo(stretch.Residuals(observation), shift, -1);
        }

        MeasurePersistence(start, end);
        return Stretch.Dot(shift, shift) > Threshold(varianceOfMean: 0, varianceOfFit: 1 / information);
    }

    /// <param name="fitted">The observations before this one are in the fit already.</param>
    private Break? Monitor(int start, int from, int fitted)
    {
        int solvedWith = Fit.Count;
        int computed = from;
        for (int next = from; next < Curve.Count; next++)
        {
            int end = EndOfWindow(next);
            stretch.ComputeResiduals(Math.Max(computed, next), Math.Min(end, Curve.Count), whiten: true);
            computed = Math.Max(computed, end);
            if (end <= Curve.Count && HasShifted(next, end))
            {
                return BreakNear(start, next, end);
            }

            var residuals = stretch.Residuals(next);
            stretch.IsOutlier[next] |= Stretch.Dot(residuals, residuals) > outlierDistance;
            if (next < fitted || stretch.IsOutlier[next])
            {
                continue;
            }

            Fit.Add(stretch.TermsOf(next), Curve[next]);
            AddToPersistence(next);

            // The longer a fit is, the less one more observation changes it.
            if (Fit.Count >= solvedWith + (solvedWith / 8))
            {
                Fit.Solve();
                solvedWith = Fit.Count;
                computed = next;
            }
        }

        return null;
    }

    /// <summary>Gives the end of the observations that must confirm a change. It lies beyond the curve if they are too few.</summary>
    private int EndOfWindow(int start)
    {
        int end = start + ConfirmingObservations;
        while (
            end <= Curve.Count && end < start + MostConfirming && Curve.Day(end - 1) - Curve.Day(start) < ConfirmingDays
        )
        {
            end++;
        }

        return end;
    }

    /// <summary>Tests whether a window's median residual is large, and whether nearly all its observations share that shift.</summary>
    private bool HasShifted(int start, int end)
    {
        // The mean is quicker than the median, and settles most windows.
        Array.Clear(shift);
        for (int observation = start; observation < end; observation++)
        {
            AddTo(shift, stretch.Residuals(observation), 1.0 / (end - start));
        }

        if (Stretch.Dot(shift, shift) < smallestShift / 2)
        {
            return false;
        }

        stretch.MedianResiduals(start, end, shift);
        double squaredShift = Stretch.Dot(shift, shift);
        if (squaredShift < smallestShift)
        {
            return false;
        }

        var (unchanged, neither) = (0, 0);
        Span<double> meanTerms = stackalloc double[HarmonicFit.TermCount];
        for (int observation = start; observation < end; observation++)
        {
            Cholesky.AddMultiple(stretch.TermsOf(observation), 1.0 / (end - start), meanTerms);
            bool fitsNeither = FitsNeither(observation, squaredShift);
            neither += fitsNeither ? 1 : 0;
            unchanged += !fitsNeither && ShareOfShift(observation, squaredShift) < 1.0 / 3 ? 1 : 0;
        }

        // Of eight observations, one may be unchanged, and three may be either that or a missed cloud.
        int allowed = (end - start) / ConfirmingObservations;
        return unchanged <= allowed
            && unchanged + neither <= 3 * allowed
            && squaredShift > Threshold(VarianceOfMedian / (end - start), Fit.Leverage(meanTerms));
    }

    /// <summary>Gives the squared shift from which there is a break. A covariance from few residuals calls for a wider margin.</summary>
    /// <param name="varianceOfMean">This is the shift's variance from the noise of its own observations.</param>
    /// <param name="varianceOfFit">This is its variance from the errors of the fit.</param>
    private double Threshold(double varianceOfMean, double varianceOfFit)
    {
        double ifIndependent =
            criticalValue * (varianceOfMean + varianceOfFit) * (1 + (criticalValue / (2 * Fit.Freedom)));
        double ifPersistent = Math.Min(Persistence * ifIndependent, clearShift * (1 + varianceOfFit));
        return Math.Max(smallestShift, Math.Max(ifIndependent, ifPersistent));
    }

    /// <summary>Finds the likeliest first observation of the shift that a window has shown.</summary>
    private Break BreakNear(int start, int next, int end)
    {
        int earliest = Math.Max(start + (ConfirmingObservations / 2), next - (2 * MostConfirming));
        stretch.ComputeResiduals(earliest, end, whiten: true);
        double squaredShift = Stretch.Dot(shift, shift);
        var (first, evidence, most) = (next, 0.0, double.NegativeInfinity);
        for (int observation = end - 1; observation >= earliest; observation--)
        {
            // An observation speaks for the change if it has more than half of it. One that fits neither side says nothing.
            evidence += FitsNeither(observation, squaredShift)
                ? 0
                : Math.Clamp(ShareOfShift(observation, squaredShift) - 0.5, -1, 1);
            (first, most) = evidence > most ? (observation, evidence) : (first, most);
        }

        float[] change = new float[bandCount];
        int last = Math.Min(Curve.Count, first + ConfirmingObservations);
        stretch.ComputeResiduals(first, last, whiten: false);
        stretch.MedianResiduals(first, last, change);
        return new Break(first, Math.Ceiling((Curve.Day(first - 1) + Curve.Day(first)) / 2), change);
    }

    private double ShareOfShift(int observation, double squaredShift) =>
        Stretch.Dot(stretch.Residuals(observation), shift) / squaredShift;

    /// <summary>Tells whether an observation lies far from the fit both with and without the shift.</summary>
    private bool FitsNeither(int observation, double squaredShift)
    {
        var residuals = stretch.Residuals(observation);
        double fromBefore = Stretch.Dot(residuals, residuals);
        double fromAfter = fromBefore + (squaredShift * (1 - (2 * ShareOfShift(observation, squaredShift))));
        return Math.Min(fromBefore, fromAfter) > Math.Max(outlierDistance, 2 * squaredShift);
    }

    private void MeasurePersistence(int start, int end)
    {
        (neighbourProducts, squares) = (0, 0);
        for (int observation = start + 1; observation < end; observation++)
        {
            if (!stretch.IsOutlier[observation])
            {
                AddToPersistence(observation);
            }
        }
    }

    private void AddToPersistence(int observation)
    {
        var own = stretch.Residuals(observation);
        var before = stretch.Residuals(observation - 1);
        if (Stretch.Dot(before, before) <= outlierDistance)
        {
            neighbourProducts += Stretch.Dot(own, before);
            squares += Stretch.Dot(own, own);
        }
    }

    private static void AddTo(Span<float> sums, ReadOnlySpan<float> values, double weight)
    {
        for (int band = 0; band < sums.Length; band++)
        {
            sums[band] += (float)weight * values[band];
        }
    }
}
