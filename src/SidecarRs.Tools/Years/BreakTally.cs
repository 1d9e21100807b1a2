using SidecarRs.Geo.Grids;
using SidecarRs.Methods.Curves;

namespace SidecarRs.Tools.Years;

/// <param name="Hectares">This is null without a CRS.</param>
internal sealed record BreakYear(int Year, long Pixels, double? Hectares);

/// <summary>Counts the breaks by year, and keeps some pixels to show.</summary>
internal sealed class BreakTally
{
    private readonly Amounts amounts;

    // This is each year's largest break.
    private readonly (float Size, (int Column, int Row) Place)[] largest;

    public BreakTally(CurveRun run)
    {
        FirstYear = Calendar.DateOf(run.Days[0]).Year;
        LastYear = Calendar.DateOf(run.Days[^1]).Year;
        largest = new (float, (int, int))[LastYear - FirstYear + 1];
        amounts = new Amounts(largest.Length, run.Areas);
    }

    public int FirstYear { get; }

    public int LastYear { get; }

    public BreakYear[] Years =>
        [.. amounts.Pixels.Select((count, year) => new BreakYear(FirstYear + year, count, amounts.HectaresOf(year)))];

    /// <summary>A pixel without a break, if there is one.</summary>
    public (int Column, int Row)? Stable { get; private set; }

    /// <summary>Gives the largest break of each of the years with the most change.</summary>
    public IEnumerable<(int Column, int Row)> Examples(int count) =>
        amounts
            .Pixels.Index()
            .Where(year => year.Item > 0)
            .OrderByDescending(year => year.Item)
            .Take(count)
            .Select(year => largest[year.Index].Place);

    public void Add(Window tile, float[][] results)
    {
        int[] years = Array.ConvertAll(results[BreakSummary.Date], date =>
            float.IsNaN(date) ? -1 : (int)date - FirstYear
        );
        amounts.Add(tile, years);
        foreach (var (pixel, year) in years.Index().Where(pixel => pixel.Item >= 0))
        {
            float size = results[BreakSummary.Size][pixel];
            largest[year] = size > largest[year].Size ? (size, tile.PixelAt(pixel)) : largest[year];
        }

        int stable = Array.IndexOf(results[BreakSummary.Number], 0);
        Stable ??= stable < 0 ? null : tile.PixelAt(stable);
    }
}
