using System.Globalization;

namespace SidecarRs.Geo.Series;

/// <summary>The day on which each year of a series begins, such as 1 September for crops of the southern summer.</summary>
public sealed record YearStart(int Month, int Day)
{
    public const string Label = "First day of the season";

    public static YearStart NewYear { get; } = new(1, 1);

    /// <summary>Reads "09-01", a whole date, or the number of a month. It gives null for no text.</summary>
    public static YearStart? Parse(string? text)
    {
        if (text is null)
        {
            return null;
        }

        string[] formats = ["yyyy-M-d", "yyyy-M"];
        bool isDayOfYear = DateTime.TryParseExact(
            $"2001-{text.Trim()}",
            formats,
            CultureInfo.InvariantCulture,
            DateTimeStyles.None,
            out var day
        );
        var date = isDayOfYear ? day : Dates.First(text);
        return date is null
            ? throw new InputException(
                "season-start",
                $"'{text}' is no day of the year; give the month and then the day, as in 09-01."
            )
            : Of(date.Value);
    }

    /// <summary>29 February stands for the 28th, which every year has.</summary>
    public static YearStart Of(DateTime date) => new(date.Month, date.Month == 2 ? Math.Min(28, date.Day) : date.Day);

    /// <summary>Gives "2011" for a calendar year, and "2011/12" for days that reach into the next.</summary>
    public static string NameOf(Period year) =>
        year.End.AddDays(-1).Year is var last && last > year.Start.Year
            ? $"{year.Start.Year}/{last % 100:00}"
            : $"{year.Start.Year}";

    public Period YearBeginningIn(int year) => new(new DateTime(year, Month, Day), new DateTime(year + 1, Month, Day));

    public Period YearOf(DateTime date) =>
        YearBeginningIn(date < new DateTime(date.Year, Month, Day) ? date.Year - 1 : date.Year);

    public Period[] YearsOver(DateTime first, DateTime last)
    {
        int firstYear = YearOf(first).Start.Year;
        return [.. Enumerable.Range(firstYear, YearOf(last).Start.Year - firstYear + 1).Select(YearBeginningIn)];
    }
}
