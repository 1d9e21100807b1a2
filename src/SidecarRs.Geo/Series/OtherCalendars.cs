using System.Globalization;
using System.Text.RegularExpressions;

namespace SidecarRs.Geo.Series;

/// <summary>Reads dates of the Solar Hijri and the Thai calendar. Their years cannot be taken for Gregorian ones.</summary>
internal static partial class OtherCalendars
{
    private static readonly PersianCalendar SolarHijri = new();
    private static readonly ThaiBuddhistCalendar Thai = new();

    /// <summary>Gives the text with its dates in the Gregorian calendar.</summary>
    public static string InGregorian(string text) =>
        YearFirstDate().Replace(text, date => Read(date) is { } read ? Dates.Format(read) : date.Value);

    /// <summary>Names the calendar of a text's date. It gives null if the text has no date of these calendars.</summary>
    public static string? NameIn(string text) =>
        YearFirstDate().Match(Digits.InAscii(text)) is { Success: true } date && Read(date) is not null
            ? CalendarOf(date) == SolarHijri
                ? "Solar Hijri"
                : "Thai"
            : null;

    private static Calendar CalendarOf(Match date) => date.Groups["year"].Value[0] == '1' ? SolarHijri : Thai;

    private static DateTime? Read(Match date)
    {
        int Number(string group) => int.Parse(date.Groups[group].Value);

        var calendar = CalendarOf(date);
        var (year, month, day) = (Number("year"), Number("month"), Number("day"));
        bool exists = month is >= 1 and <= 12 && day >= 1 && day <= calendar.GetDaysInMonth(year, month);
        return exists ? new DateTime(year, month, day, calendar) : null;
    }

    // These years run from 1971 to about 2040. A lunar Hijri year of today is higher, and is not read.
    [GeneratedRegex(
        "(?<![0-9])(?<year>13[5-9][0-9]|14[01][0-9]|25[1-8][0-9])"
            + @"((?<mark>[-_./])(?<month>[0-9]{1,2})\k<mark>(?<day>[0-9]{1,2})|(?<month>[0-9]{2})(?<day>[0-9]{2}))(?![0-9])"
    )]
    private static partial Regex YearFirstDate();
}
