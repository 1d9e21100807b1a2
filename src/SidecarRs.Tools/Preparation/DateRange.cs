using SidecarRs.Geo.Series;

namespace SidecarRs.Tools.Preparation;

/// <summary>Reads the parameters "start" and "end".</summary>
internal static class DateRange
{
    public static (DateTime? Start, DateTime? End) Parse(string? start, string? end)
    {
        DateTime? first = start is null ? null : Dates.Parse(start, "start").Date;
        DateTime? last = end is null ? null : Dates.Parse(end, "end").Date;
        return last < first
            ? throw new InputException("end", "it lies before 'start'; give a later day.")
            : (first, last);
    }
}
