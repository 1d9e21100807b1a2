using System.Globalization;
using System.Text.RegularExpressions;
using SidecarRs.Methods.Bands;

namespace SidecarRs.Geo.Series;

/// <summary>
/// Finds dates in names and metadata. Only spellings that begin with the year count, since 01/02/2024 has two readings.
/// </summary>
public static partial class Dates
{
    private const string NoDigitBefore = "(?<![0-9])";
    private const string NoDigitAfter = "(?![0-9])";
    private const string Year = "(?<year>(19[7-9]|20[0-9])[0-9])";
    private const string MonthAndDay = @"(?<mark>[-_./]?)(?<month>0[1-9]|1[0-2])\k<mark>(?<day>0[1-9]|[12][0-9]|3[01])";
    private const string OptionalTime =
        @"([T _](?<hour>[01][0-9]|2[0-3]):?(?<minute>[0-5][0-9]):?(?<second>[0-5][0-9])(\.[0-9]+)?Z?)?";

    // This matches 2024-03-17, 20240317 or 2024-03-17T10:30:00Z.
    private const string CalendarDate = NoDigitBefore + Year + MonthAndDay + OptionalTime + NoDigitAfter;

    // This matches 2024077. In a Landsat scene id it follows the digits of path and row: LT52240631988227.
    private const string AfterPathAndRow = "(?<=L[CETOM][1-9][0-9]{6})";
    private const string OrdinalDate =
        $"({NoDigitBefore}|{AfterPathAndRow})" + Year + "[-_]?(?<ordinal>[0-3][0-9]{2})" + NoDigitAfter;

    private static readonly char[] Separators = [' ', '_', '-', '.'];

    /// <summary>Product names give the day of acquisition before the day of processing.</summary>
    public static DateTime? First(string text) => All(text).Select(found => (DateTime?)found.Date).FirstOrDefault();

    /// <summary>Reads a date that the user typed, which may also end with the year if it has only one reading.</summary>
    public static DateTime Parse(string text, string parameter) =>
        First(text)
        ?? First(DateSpellings.YearFirst([text])[0])
        ?? throw new InputException(
            parameter,
            $"'{text}' is not a date, or can be read in two ways; write it year first, as in 2024-03-17."
        );

    public static string Format(DateTime date) => date.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);

    /// <summary>"NDVI 2016-01-07" as its variable and its date; null unless the name stands for one date.</summary>
    public static (string Variable, DateTime Date)? Split(string name)
    {
        var found = All(name).ToArray();
        if (found.Length > 0 && SceneNames.BandIn(name) is { } band)
        {
            return (band, found[0].Date);
        }

        // Products add the day of processing or the end of a composite, in plain digits. The difference of two dates, as
        // the tools name it, has dashes.
        bool isOneDate =
            found.Length == 1 || (found.Length == 2 && found.All(one => one.Match.Groups["mark"].Length == 0));
        if (!isOneDate)
        {
            return null;
        }

        string withoutSecond = found.Length == 2 ? name.Remove(found[1].Match.Index, found[1].Match.Length) : name;
        return (ForceSensor().Replace(Without(withoutSecond, found[0].Match), "").TrimEnd(Separators), found[0].Date);
    }

    /// <summary>"ndvi_t07" as its variable and the date's number.</summary>
    public static (string Variable, int Number)? SplitNumbered(string name)
    {
        var found = StepNumber().Matches(name);
        return found.Count == 1 ? (Without(name, found[0]), int.Parse(found[0].Groups[1].Value)) : null;
    }

    private static string Without(string name, Match match)
    {
        string before = name[..match.Index].TrimEnd(Separators);
        string after = name[(match.Index + match.Length)..].TrimStart(Separators);
        return $"{before} {after}".Trim();
    }

    private static IEnumerable<(DateTime Date, Match Match)> All(string text)
    {
        foreach (Match match in YearFirstDate().Matches(text))
        {
            if (Read(match) is { } date)
            {
                yield return (date, match);
            }
        }
    }

    /// <summary>Reads a date, or gives null if there is no such day.</summary>
    private static DateTime? Read(Match match)
    {
        int Number(string group) => match.Groups[group].Success ? int.Parse(match.Groups[group].Value) : 0;

        int year = Number("year");
        if (match.Groups["ordinal"].Success)
        {
            var dayOfYear = new DateTime(year, 1, 1).AddDays(Number("ordinal") - 1);
            return dayOfYear.Year == year ? dayOfYear : null;
        }

        int month = Number("month");
        int day = Number("day");
        if (day > DateTime.DaysInMonth(year, month))
        {
            return null;
        }

        return new DateTime(year, month, day, Number("hour"), Number("minute"), Number("second"));
    }

    [GeneratedRegex(CalendarDate + "|" + OrdinalDate)]
    private static partial Regex YearFirstDate();

    // FORCE follows each date of a series with the satellite that saw it, which is no variable.
    [GeneratedRegex("^(SEN2[A-D]|LND0[4-9])$")]
    private static partial Regex ForceSensor();

    [GeneratedRegex("(?<=^|[ _.-])t([0-9]{1,4})(?=$|[ _.-])", RegexOptions.IgnoreCase)]
    private static partial Regex StepNumber();
}
