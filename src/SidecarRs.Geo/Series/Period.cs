namespace SidecarRs.Geo.Series;

/// <summary>The days that make one step of a regular series.</summary>
/// <param name="End">This is the first day after it.</param>
public sealed record Period(DateTime Start, DateTime End)
{
    public DateTime Middle => Start + ((End - Start) / 2);

    /// <summary>This length gives a period to each day that has a scene, and none to the days between.</summary>
    public const string EachDay = "day";

    public bool Contains(DateTime date) => date >= Start && date < End;

    /// <summary>Cuts the time between two days, both included, into periods. Months and years are those of the calendar.</summary>
    /// <param name="length">This is "all", "year", "month", "day" or a number of days.</param>
    public static Period[] Between(DateTime first, DateTime last, string length, string parameter)
    {
        const int MostDays = 36_600;

        (DateTime Start, Func<DateTime, DateTime> Next) calendar = length.Trim().ToLowerInvariant() switch
        {
            "all" => (first.Date, _ => last.Date.AddDays(1)),
            EachDay => (first.Date, start => start.AddDays(1)),
            "year" => (new DateTime(first.Year, 1, 1), start => start.AddYears(1)),
            "month" => (new DateTime(first.Year, first.Month, 1), start => start.AddMonths(1)),
            var text when int.TryParse(text, out int days) && days is > 0 and <= MostDays => (first.Date, start =>
                start.AddDays(days)
            ),
            _ => throw new InputException(
                parameter,
                $"'{length}' is no period; give all, year, month, day, or a number of days such as 10."
            ),
        };

        var periods = new List<Period>();
        for (var start = calendar.Start; start <= last.Date; start = periods[^1].End)
        {
            periods.Add(new Period(start, calendar.Next(start)));
        }

        return [.. periods];
    }
}
