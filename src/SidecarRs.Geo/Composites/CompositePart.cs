using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Scenes;
using SidecarRs.Methods.Series;

namespace SidecarRs.Geo.Composites;

/// <summary>
/// One period in one window, which is the unit of a composite's work. It is as large as memory allows, and follows the blocks of the
/// scenes' files, so that few of those are decoded or fetched twice.
/// </summary>
/// <param name="Days">These hold only the scenes that reach into the window.</param>
/// <param name="BandsAtOnce">The observations of so many bands fit in memory.</param>
internal sealed record CompositePart(int Period, Window Window, ClearDay[] Days, int BandsAtOnce)
{
    // A hundred days of a block of 1,024 × 1,024 pixels fit.
    private const long MostBytes = 416 << 20;
    private const int LongestSide = 2048;
    private const int FewestPixels = 64 * 64;

    public IEnumerable<InputImage> Scenes => Days.SelectMany(day => day.Scenes);

    /// <summary>So many values are held while it is made: for each band, those of every day and the result.</summary>
    public int ValuesInMemory => (Days.Length + 1) * BandsAtOnce * Window.Pixels;

    public static long MostValues =>
        Math.Min(MostBytes, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 3) / sizeof(float);

    /// <summary>Lists the parts period by period. Ground that no scene of a period reaches has none.</summary>
    public static CompositePart[] AllOf(CompositePlan plan) =>
        [.. Enumerable.Range(0, plan.Periods.Length).SelectMany(period => Of(plan, period))];

    private static IEnumerable<CompositePart> Of(CompositePlan plan, int period)
    {
        var days = Array.FindAll(plan.Days, day => plan.Periods[period].Contains(day.Date));
        days = Within(days, plan.Window);
        if (days.Length == 0)
        {
            yield break;
        }

        // A file that holds several bands is mostly decoded for all of them at once.
        var first = days[0].Scenes[0];
        bool takesWholeSpectra = plan.Request.Method is CompositeMethod.Medoid or CompositeMethod.Greenest;
        int inOneFile = first.Bands.Where(band => band.Number > 0).CountBy(band => band.File).Max(file => file.Value);
        int together = takesWholeSpectra ? plan.Bands.Length : inOneFile;

        long planes = days.Length + 1;
        int pixels = (int)Math.Clamp(MostValues / planes / together, FewestPixels, LongestSide * LongestSide);
        var corners = days.SelectMany(day => day.Places).CountBy(MosaicReader.CornerOf);
        var corner = corners.MaxBy(one => one.Value).Key;
        foreach (var window in Cut(plan.Window, pixels, corner, first.IsStriped))
        {
            long fitting = MostValues / planes / window.Pixels;
            int bandsAtOnce = takesWholeSpectra ? together : (int)Math.Clamp(fitting, 1, plan.Bands.Length);
            if (Within(days, window) is { Length: > 0 } reaching)
            {
                yield return new CompositePart(period, window, reaching, bandsAtOnce);
            }
        }
    }

    private static ClearDay[] Within(ClearDay[] days, Window window) =>
        [.. days.Select(day => day.Within(window)).Where(day => day.Scenes.Length > 0)];

    /// <summary>Cuts a window into ones of at most so many pixels, whose edges pass through a corner.</summary>
    private static IEnumerable<Window> Cut(Window whole, int pixels, (int Column, int Row) corner, bool inStrips)
    {
        if ((long)whole.Width * whole.Height <= pixels)
        {
            return [whole];
        }

        // Sides are powers of two, as those of most blocks are.
        int exponent = (int)Math.Log2(pixels);
        bool isStriped = inStrips && whole.Width <= pixels;
        int width = isStriped ? whole.Width : 1 << ((exponent + 1) / 2);
        int height = isStriped ? pixels / width : 1 << (exponent / 2);

        static IEnumerable<int> Edges(int start, int end, int through, int step)
        {
            int first = through + (step * (int)Math.Floor((start - through) / (double)step));
            return Enumerable.Range(0, Lattice.StepsToCover(end - first, step)).Select(index => first + (index * step));
        }

        // Neighbours follow each other, since a coarser band has larger blocks on the ground.
        return from top in Edges(whole.Y, whole.Bottom, corner.Row, height)
            from left in Edges(whole.X, whole.Right, isStriped ? whole.X : corner.Column, width)
            orderby Math.Floor((top - corner.Row) / (double)LongestSide), Math.Floor(
                (left - corner.Column) / (double)LongestSide
            )
            select new Window(left, top, width, height).Intersect(whole);
    }
}
