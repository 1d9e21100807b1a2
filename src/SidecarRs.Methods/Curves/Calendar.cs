namespace SidecarRs.Methods.Curves;

/// <summary>Counts whole days since the year 1.</summary>
public static class Calendar
{
    public const double DaysInYear = 365.25;

    public static double DayOf(DateTime date) => DateOnly.FromDateTime(date).DayNumber;

    public static DateTime DateOf(double day) => DateTime.MinValue.AddDays(day);

    /// <summary>Gives 2024.0 for 1 January 2024, and 2024.5 for 2 July.</summary>
    public static double DecimalYear(double day)
    {
        var date = DateOf(day);
        return date.Year + ((date.DayOfYear - 1.0) / (DateTime.IsLeapYear(date.Year) ? 366 : 365));
    }
}
