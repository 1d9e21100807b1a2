namespace SidecarRs.Methods.Curves;

/// <summary>Sums up a pixel's breaks: the largest one's date and size, the last one's date, their number, and each band's change.</summary>
public sealed class BreakSummary(double[] days, int bandCount) : ICurveAnalysis
{
    public const int Date = 0;
    public const int Size = 1;
    public const int LastDate = 2;
    public const int Number = 3;
    public const int FirstChange = 4;

    private readonly BreakFinder finder = new(days, bandCount);

    public bool Analyse(Curve curve, Span<float> results)
    {
        if (!BreakFinder.IsLongEnough(curve.Count, curve.Span))
        {
            return false;
        }

        var breaks = finder.Find(curve);
        results[Number] = breaks.Count;
        if (breaks.MaxBy(one => one.Size) is { } largest)
        {
            results[Date] = (float)Calendar.DecimalYear(largest.Day);
            results[Size] = (float)largest.Size;
            results[LastDate] = (float)Calendar.DecimalYear(breaks[^1].Day);
            largest.Change.CopyTo(results[FirstChange..]);
        }

        return true;
    }
}
