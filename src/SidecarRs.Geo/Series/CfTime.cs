using System.Globalization;
using System.Text.RegularExpressions;

namespace SidecarRs.Geo.Series;

/// <summary>Time as NetCDF's CF conventions count it: so many "days since 2021-01-01", in one of several calendars.</summary>
internal static partial class CfTime
{
    private const int MonthsPerYear = 12;
    private const int DaysOfAnEvenMonth = 30;
    private const int DaysOfACommonYear = 365;

    // Any year without a 29 February.
    private const int CommonYear = 2001;

    private static readonly DateTime FirstGregorianDay = new(1582, 10, 15);

    public static bool IsTime(string units) => Units().IsMatch(units);

    /// <summary>Gives the date at a position. It is null if the units are no time, or there is no such day.</summary>
    public static DateTime? At(double position, string units, string calendar)
    {
        const DateTimeStyles InUtc = DateTimeStyles.AdjustToUniversal | DateTimeStyles.AssumeUniversal;

        var parts = Units().Match(units);

        // .NET would take the year 1 of "1-1-1" for 2001.
        string startText = ShortYear()
            .Replace(parts.Groups["start"].Value.Replace("UTC", ""), year => year.Value.PadLeft(4, '0'));
        if (
            !double.IsFinite(position)
            || !DateTime.TryParse(startText, CultureInfo.InvariantCulture, InUtc, out var start)
        )
        {
            return null;
        }

        try
        {
            return After(start, position, parts.Groups["unit"].Value.ToLowerInvariant(), calendar.ToLowerInvariant());
        }
        catch (Exception failure) when (failure is ArgumentOutOfRangeException or OverflowException)
        {
            return null;
        }
    }

    private static DateTime? After(DateTime start, double position, string unit, string calendar)
    {
        // Whoever counts in months means those of the calendar, not twelfths of a mean year.
        if (unit is "month" or "year")
        {
            double months = unit == "year" ? MonthsPerYear * position : position;
            return start
                .AddMonths(checked((int)Math.Floor(months)))
                .AddDays(Math.Round((months - Math.Floor(months)) * DaysOfAnEvenMonth));
        }

        var elapsed = TimeSpan.FromSeconds(Math.Round(position * SecondsIn(unit)));
        return calendar switch
        {
            "" or "standard" or "gregorian" => start + (elapsed + JulianLead(start)),
            "proleptic_gregorian" => start + elapsed,
            "noleap" or "365_day" => WithoutLeapDays(start, elapsed),
            "360_day" or "360" => WithEvenMonths(start, elapsed),
            _ => null,
        };
    }

    /// <summary>
    /// The standard calendar is the Julian one before 15 October 1582. A date of that time lies so much later than the Gregorian
    /// date that is written alike.
    /// </summary>
    private static TimeSpan JulianLead(DateTime start)
    {
        int year = start.Month > 2 ? start.Year : start.Year - 1;
        return TimeSpan.FromDays(start < FirstGregorianDay ? (year / 100) - (year / 400) - 2 : 0);
    }

    private static DateTime WithoutLeapDays(DateTime start, TimeSpan elapsed)
    {
        var inCommonYear = start.AddYears(CommonYear - start.Year);
        double days = (inCommonYear - new DateTime(CommonYear, 1, 1) + elapsed).TotalDays;
        int years = (int)Math.Floor(days / DaysOfACommonYear);
        var day = new DateTime(CommonYear, 1, 1).AddDays(days - (years * DaysOfACommonYear));
        return day.AddYears(start.Year + years - CommonYear);
    }

    /// <summary>Reads a calendar of even months. Its 29 and 30 February become the month's last day.</summary>
    private static DateTime WithEvenMonths(DateTime start, TimeSpan elapsed)
    {
        int days = start.Day - 1 + (int)Math.Floor(elapsed.TotalDays);
        int months = (int)Math.Floor(days / (double)DaysOfAnEvenMonth);
        var first = new DateTime(start.Year, start.Month, 1).AddMonths(months);
        return first.AddDays(
            Math.Min(days - (months * DaysOfAnEvenMonth), DateTime.DaysInMonth(first.Year, first.Month) - 1)
        );
    }

    private static double SecondsIn(string unit) =>
        unit switch
        {
            "day" => TimeSpan.SecondsPerDay,
            "hour" => TimeSpan.SecondsPerHour,
            "minute" => TimeSpan.SecondsPerMinute,
            "second" => 1,
            "millisecond" => 1e-3,
            "microsecond" => 1e-6,
            _ => 1e-9,
        };

    [GeneratedRegex(
        @"^\s*(?<unit>year|month|day|hour|minute|(milli|micro|nano)?second)s?\s+since\s+(?<start>.+)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Units();

    [GeneratedRegex("^[0-9]{1,3}(?=-[0-9]{1,2}-[0-9]{1,2}(?![0-9]))")]
    private static partial Regex ShortYear();
}
