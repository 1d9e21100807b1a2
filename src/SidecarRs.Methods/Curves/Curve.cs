namespace SidecarRs.Methods.Curves;

/// <summary>One pixel's clear observations, in order of time. It is filled anew for each pixel.</summary>
/// <param name="days">These are all days of the series, as <see cref="Calendar"/> counts them.</param>
public sealed class Curve(double[] days, int bandCount)
{
    private readonly int[] steps = new int[days.Length];
    private readonly float[] values = new float[days.Length * bandCount];

    public int BandCount => bandCount;

    public int Count { get; private set; }

    /// <summary>So many days lie between the first and the last observation.</summary>
    public double Span => Count == 0 ? 0 : Day(Count - 1) - Day(0);

    /// <summary>Gives an observation's value in each band.</summary>
    public ReadOnlySpan<float> this[int observation] => values.AsSpan(observation * bandCount, bandCount);

    /// <summary>Gives an observation's place among all days of the series.</summary>
    public int Step(int observation) => steps[observation];

    public double Day(int observation) => days[steps[observation]];

    public void Clear() => Count = 0;

    /// <summary>Adds the next day's values, unless one of them is missing or hidden.</summary>
    public void Add(int step, ReadOnlySpan<float> observed)
    {
        int start = Count * bandCount;
        for (int band = 0; band < bandCount; band++)
        {
            if (!float.IsFinite(observed[band]))
            {
                return;
            }

            values[start + band] = observed[band];
        }

        steps[Count++] = step;
    }

    /// <summary>
    /// Estimates the standard deviation of a band's noise from how far each value lies from the line between its neighbours
    /// (Gasser, Sroka and Jennen-Steinmetz 1986). Seasons, steps and a few outliers hardly change that.
    /// </summary>
    /// <param name="scratch">It needs room for every observation.</param>
    internal double Noise(int band, Span<float> scratch)
    {
        for (int middle = 1; middle < Count - 1; middle++)
        {
            double span = Day(middle + 1) - Day(middle - 1);
            double share = span > 0 ? (Day(middle) - Day(middle - 1)) / span : 0.5;
            double onLine = double.Lerp(this[middle - 1][band], this[middle + 1][band], share);
            double deviationOfNoise = Math.Sqrt(1 + (share * share) + ((1 - share) * (1 - share)));
            scratch[middle - 1] = (float)(Math.Abs(this[middle][band] - onLine) / deviationOfNoise);
        }

        return Count < 3 ? 0 : Medians.DeviationsPerMedian * Medians.InPlace(scratch[..(Count - 2)]);
    }
}

/// <summary>Turns a pixel's curve into the values of some bands. It serves one thread.</summary>
public interface ICurveAnalysis
{
    /// <param name="results">They are NaN at first.</param>
    /// <returns>False if the curve has too few observations.</returns>
    bool Analyse(Curve curve, Span<float> results);
}
