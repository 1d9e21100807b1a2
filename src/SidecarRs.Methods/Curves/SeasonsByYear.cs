namespace SidecarRs.Methods.Curves;

/// <summary>
/// Gives each year the seasons that peak in it. The results are the five measures of every year's first season, and then those of
/// every year's second. Days count from 1 on 1 January of the year in which that year begins.
/// </summary>
/// <param name="yearStarts">These are the first days of the years, and last the day after them.</param>
public sealed class SeasonsByYear(double[] days, double threshold, DateTime[] yearStarts) : ICurveAnalysis
{
    public const int PerYear = 2;

    private const int LongestSeason = 366;

    public static readonly string[] Measures = ["start", "peak", "end", "length", "amplitude"];

    private readonly SeasonFinder finder = new(days, threshold);

    public bool Analyse(Curve curve, Span<float> results)
    {
        if (!SeasonFinder.IsLongEnough(curve.Count, curve.Span))
        {
            return false;
        }

        var seasons = finder.Find(curve);
        int yearCount = yearStarts.Length - 1;
        for (int year = 0; year < yearCount; year++)
        {
            var (first, end) = (Calendar.DayOf(yearStarts[year]), Calendar.DayOf(yearStarts[year + 1]));
            var own = seasons.FindAll(season => season.IsSeen && season.Peak >= first && season.Peak < end);

            // An evergreen curve may rise and fall over several years, which is no growing season.
            own.RemoveAll(season => season.End - season.Start > LongestSeason);
            while (own.Count > PerYear)
            {
                own.Remove(own.MinBy(season => season.Amplitude));
            }

            double dayZero = Calendar.DayOf(new DateTime(yearStarts[year].Year, 1, 1)) - 1;
            for (int rank = 0; rank < own.Count; rank++)
            {
                var (start, peak, last, amplitude, _) = own[rank];
                ReadOnlySpan<float> measures =
                [
                    (float)(start - dayZero),
                    (float)(peak - dayZero),
                    (float)(last - dayZero),
                    (float)(last - start),
                    (float)amplitude,
                ];
                measures.CopyTo(results[(((rank * yearCount) + year) * Measures.Length)..]);
            }
        }

        return true;
    }
}
