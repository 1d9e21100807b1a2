using MathNet.Numerics;

namespace SidecarRs.Methods.Curves;

/// <summary>
/// Gives Theil and Sen's slope a year, and Mann and Kendall's two-sided p. With several values a year, only values of the same
/// month are compared, and the test allows for months that rise and fall together (Hirsch and Slack 1984). For one thread.
/// </summary>
public sealed class TrendTest : ICurveAnalysis
{
    public const int Slope = 0;
    public const int P = 1;

    /// <summary>At least one month must have been seen in so many years.</summary>
    public const int FewestYears = 3;

    // Up to so many values without ties, the p is exact.
    private const int MostForExactP = 33;

    private readonly int yearCount;
    private readonly int seasonCount;
    private readonly int[] cellOfStep;
    private readonly double[] yearOfStep;

    // A cell is one season of one year, at year · seasons + season. It has the median and the mean time of its observations.
    private readonly float[] values;
    private readonly double[] times;

    private readonly float[] scratch;
    private readonly int[] signsOfYear;
    private readonly Dictionary<int, double[]> exactShares = [];

    public TrendTest(double[] days)
    {
        var dates = Array.ConvertAll(days, Calendar.DateOf);
        bool isSeasonal = IsSeasonal(days);
        seasonCount = isSeasonal ? 12 : 1;
        yearCount = dates[^1].Year - dates[0].Year + 1;
        cellOfStep = Array.ConvertAll(dates, date =>
            ((date.Year - dates[0].Year) * seasonCount) + (isSeasonal ? date.Month - 1 : 0)
        );
        yearOfStep = Array.ConvertAll(days, Calendar.DecimalYear);
        values = new float[yearCount * seasonCount];
        times = new double[values.Length];
        scratch = new float[Math.Max(days.Length, values.Length * yearCount / 2)];
        signsOfYear = new int[yearCount];
    }

    /// <summary>Tells whether a series has several values in a usual year.</summary>
    public static bool IsSeasonal(double[] days) =>
        days.Length > 1.25 * days.DistinctBy(day => Calendar.DateOf(day).Year).Count();

    public bool Analyse(Curve curve, Span<float> results)
    {
        FillCells(curve);
        if (MostYearsOfASeason() < FewestYears)
        {
            return false;
        }

        Array.Clear(signsOfYear);
        var (pairs, ties, score, squaredSigns) = (0, 0, 0, 0.0);
        for (int earlier = 0; earlier < yearCount; earlier++)
        {
            for (int later = earlier + 1; later < yearCount; later++)
            {
                int signs = 0;
                for (int season = 0; season < seasonCount; season++)
                {
                    var (from, to) = ((earlier * seasonCount) + season, (later * seasonCount) + season);
                    float rise = values[to] - values[from];
                    if (!float.IsNaN(rise))
                    {
                        scratch[pairs++] = (float)(rise / (times[to] - times[from]));
                        signs += Math.Sign(rise);
                        ties += rise == 0 ? 1 : 0;
                    }
                }

                score += signs;
                squaredSigns += signs * signs;
                signsOfYear[later] += signs;
                signsOfYear[earlier] -= signs;
            }
        }

        // This is the score's variance when whole years are shuffled. For one season it is Kendall's, with his correction for ties.
        double variance = (squaredSigns + signsOfYear.Sum(signs => (double)signs * signs)) / 3;
        int years = MostYearsOfASeason();
        bool isExact = seasonCount == 1 && ties == 0 && years <= MostForExactP;
        double approximate = variance > 0 ? SpecialFunctions.Erfc(Math.Abs(score) / Math.Sqrt(2 * variance)) : 1;
        results[P] = (float)(isExact ? ExactP(years, discordant: (pairs - Math.Abs(score)) / 2) : approximate);
        results[Slope] = Medians.InPlace(scratch.AsSpan(0, pairs));
        return true;
    }

    private void FillCells(Curve curve)
    {
        Array.Fill(values, float.NaN);
        int next = 0;
        while (next < curve.Count)
        {
            int cell = cellOfStep[curve.Step(next)];
            var (count, time) = (0, 0.0);
            for (; next < curve.Count && cellOfStep[curve.Step(next)] == cell; next++)
            {
                scratch[count++] = curve[next][0];
                time += yearOfStep[curve.Step(next)];
            }

            values[cell] = Medians.InPlace(scratch.AsSpan(0, count));
            times[cell] = time / count;
        }
    }

    private int MostYearsOfASeason()
    {
        int most = 0;
        for (int season = 0; season < seasonCount; season++)
        {
            int years = 0;
            for (int cell = season; cell < values.Length; cell += seasonCount)
            {
                years += float.IsNaN(values[cell]) ? 0 : 1;
            }

            most = Math.Max(most, years);
        }

        return most;
    }

    /// <summary>Gives twice the share of all orders of so many values that have at most so many pairs the wrong way round.</summary>
    private double ExactP(int count, int discordant)
    {
        if (!exactShares.TryGetValue(count, out double[]? shares))
        {
            // Each further value adds from none to all of its pairs, with equal chances.
            shares = [1];
            for (int size = 2; size <= count; size++)
            {
                double[] longer = new double[shares.Length + size - 1];
                foreach (var (before, share) in shares.Index())
                {
                    for (int added = 0; added < size; added++)
                    {
                        longer[before + added] += share / size;
                    }
                }

                shares = longer;
            }

            exactShares[count] = shares;
        }

        return Math.Min(1, 2 * shares.Take(discordant + 1).Sum());
    }
}
