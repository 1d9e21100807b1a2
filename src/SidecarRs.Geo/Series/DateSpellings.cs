using System.Globalization;
using System.Text.RegularExpressions;

namespace SidecarRs.Geo.Series;

/// <summary>
/// Dates that end with the year, as people type them into tables and names: 17.03.2024, 3/17/2024, 17 Mar 2024, March 17, 2024.
/// </summary>
public static partial class DateSpellings
{
    private const string MonthName = "(?<name>jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*";
    private const string FirstNumber = "(?<first>[0-9]{1,2})";
    private const string TwoNumbers =
        FirstNumber + @"(?<mark>[-./_])(?<second>[0-9]{1,2})\k<mark>" + "|(?<first>[0-3][0-9])(?<second>[0-3][0-9])";
    private const string DayThenName = FirstNumber + "[-_. ]{0,2}" + MonthName + "[-_., ]{0,2}";
    private const string NameThenDay = MonthName + "[-_. ]{1,2}" + FirstNumber + "[-_, ]{1,2}";
    private const string Year = "(?<year>(19|20)[0-9]{2})";

    private static readonly string[] YearFirstFormats = ["yyyy M d", "yyyy MMM d"];

    private enum Order
    {
        DayFirst,
        MonthFirst,
    }

    /// <summary>
    /// The texts with their dates year first. All are read the same way round, and left as they are if both ways fit.
    /// </summary>
    public static string[] YearFirst(IReadOnlyList<string> texts)
    {
        texts = [.. texts.Select(InGregorian)];
        if (FindOrder(texts) is not { } order)
        {
            return [.. texts];
        }

        string Rewrite(Match date) => Read(date, order) is { } read ? Dates.Format(read) : date.Value;
        return [.. texts.Select(text => IsYearFirst(text) ? text : YearLast().Replace(text, Rewrite))];
    }

    /// <summary>A date that can be read day first or month first, where none of the others tells which.</summary>
    public static string? Ambiguous(IReadOnlyList<string> texts) =>
        FindOrder(texts) is null ? AllDates(texts).First().Value : null;

    /// <summary>Tells whether a text holds a date, even one that can be read in two ways.</summary>
    public static bool HoldsDate(string text) => Dates.First(YearFirst([text])[0]) is not null || IsAmbiguous(text);

    private static bool IsAmbiguous(string text) =>
        AllDates([text])
            .Any(date => Read(date, Order.DayFirst) is not null || Read(date, Order.MonthFirst) is not null);

    /// <summary>A text that has a Gregorian date is left alone, since its other numbers are then no dates.</summary>
    private static string InGregorian(string text)
    {
        text = Digits.InAscii(text);
        return IsYearFirst(text) || IsAmbiguous(text) ? text : OtherCalendars.InGregorian(text);
    }

    private static IEnumerable<Match> AllDates(IReadOnlyList<string> texts) =>
        texts.Where(text => !IsYearFirst(text)).SelectMany(text => YearLast().Matches(text));

    // The end of one such date and the start of the next could pass for a date that ends with the year.
    private static bool IsYearFirst(string text) => Dates.First(text) is not null;

    /// <summary>Finds the order of day and month. It gives null if the dates leave it open, and it matters.</summary>
    private static Order? FindOrder(IReadOnlyList<string> texts)
    {
        Match[] dates = [.. AllDates(texts)];
        bool fitDayFirst = dates.All(date => Read(date, Order.DayFirst) is not null);
        bool fitMonthFirst = dates.All(date => Read(date, Order.MonthFirst) is not null);
        if (fitDayFirst != fitMonthFirst)
        {
            return fitDayFirst ? Order.DayFirst : Order.MonthFirst;
        }

        return dates.All(IsSafeToReadDayFirst) ? Order.DayFirst : null;
    }

    /// <summary>Nobody writes the month first with dots, and 5/5/2024 is the same either way.</summary>
    private static bool IsSafeToReadDayFirst(Match date) =>
        date.Groups["mark"].Value == "." || Read(date, Order.DayFirst) == Read(date, Order.MonthFirst);

    /// <summary>Reads a date, or gives null if there is no such day.</summary>
    private static DateTime? Read(Match date, Order order)
    {
        var (month, day) = MonthAndDay(date, order);
        string text = $"{date.Groups["year"]} {month} {day}";
        var culture = CultureInfo.InvariantCulture;
        return DateTime.TryParseExact(text, YearFirstFormats, culture, DateTimeStyles.None, out var read) ? read : null;
    }

    private static (string Month, string Day) MonthAndDay(Match date, Order order)
    {
        string first = date.Groups["first"].Value;
        if (date.Groups["name"].Success)
        {
            return (date.Groups["name"].Value, first);
        }

        string second = date.Groups["second"].Value;
        return order == Order.DayFirst ? (second, first) : (first, second);
    }

    [GeneratedRegex($"(?<![0-9a-z])({TwoNumbers}|{DayThenName}|{NameThenDay}){Year}(?![0-9])", RegexOptions.IgnoreCase)]
    private static partial Regex YearLast();
}
