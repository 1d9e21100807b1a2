using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace SidecarRs.Methods.Series;

/// <summary>
/// Fills the gaps in each pixel's series along straight lines in time, and holds the first and last clear value at the
/// ends. It may then smooth the series by the filter of Savitzky and Golay (1964), fitted to the uneven dates.
/// </summary>
public sealed class GapFiller
{
    // A parabola passes through this many dates, so it smooths only a longer window.
    private const int ParabolaTerms = 3;

    private readonly double[] days;

    // There is one for each date, or none without smoothing.
    private readonly Smoother[] smoothers = [];

    /// <param name="days">These must be in ascending order.</param>
    /// <param name="window">How many dates a parabola is fitted to; 1 for no smoothing.</param>
    public GapFiller(double[] days, int window)
    {
        this.days = days;
        int windowLength = Math.Min(window, days.Length);
        if (windowLength > ParabolaTerms)
        {
            smoothers = [.. days.Select((_, step) => SmootherAt(step, windowLength))];
        }
    }

    /// <param name="planes">There is one for each date. They are changed in place.</param>
    public void Fill(float[][] planes, CancellationToken cancellation)
    {
        if (smoothers.Length == 0 && !planes.Any(plane => TensorPrimitives.IsNaNAny<float>(plane)))
        {
            return;
        }

        double[] series = new double[days.Length];
        for (int pixel = 0; pixel < planes[0].Length; pixel++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int step = 0; step < series.Length; step++)
            {
                series[step] = planes[step][pixel];
            }

            Interpolate(series);
            for (int step = 0; step < series.Length; step++)
            {
                double value = series[step];
                if (smoothers.Length > 0)
                {
                    var (firstStep, weights) = smoothers[step];
                    value = TensorPrimitives.Dot<double>(weights, series.AsSpan(firstStep, weights.Length));
                }

                planes[step][pixel] = (float)value;
            }
        }
    }

    /// <summary>Time is counted from the step itself, so the fitted parabola's value there is its constant term.</summary>
    private Smoother SmootherAt(int step, int windowLength)
    {
        int firstStep = Math.Clamp(step - (windowLength / 2), 0, days.Length - windowLength);
        int lastStep = firstStep + windowLength - 1;

        // Time in units of the window's span keeps the matrix well conditioned.
        double span = Math.Max(1, days[lastStep] - days[firstStep]);
        double PowerOfTime(int row, int power) => Math.Pow((days[firstStep + row] - days[step]) / span, power);
        var design = Matrix<double>.Build.Dense(windowLength, ParabolaTerms, PowerOfTime);
        return new Smoother(firstStep, design.PseudoInverse().Row(0).ToArray());
    }

    private void Interpolate(double[] series)
    {
        int lastClear = -1;
        for (int step = 0; step < series.Length; step++)
        {
            if (double.IsNaN(series[step]))
            {
                continue;
            }

            for (int gap = lastClear + 1; gap < step; gap++)
            {
                if (lastClear < 0 || days[step] == days[lastClear])
                {
                    series[gap] = series[step];
                }
                else
                {
                    double fraction = (days[gap] - days[lastClear]) / (days[step] - days[lastClear]);
                    series[gap] = double.Lerp(series[lastClear], series[step], fraction);
                }
            }

            lastClear = step;
        }

        double lastValue = lastClear < 0 ? double.NaN : series[lastClear];
        series.AsSpan(lastClear + 1).Fill(lastValue);
    }

    /// <summary>One date's smoothed value is the weighted sum of the dates from the first step on.</summary>
    private readonly record struct Smoother(int FirstStep, double[] Weights);
}
