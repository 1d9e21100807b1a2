using SidecarRs.Methods.Bands;

namespace SidecarRs.Geo.Series;

/// <summary>A band with what is known of its time.</summary>
/// <param name="Position">
/// The position of its file, or the number in its name. Bands with the same date and position are one time step.
/// Null for a band that has a date of its own.
/// </param>
internal sealed record TimedBand(Band Band, DateTime? Date, int? Position);

/// <summary>Sorts bands into the time steps of a series.</summary>
internal static class TimeSteps
{
    /// <returns>The bands in the same order, each but the layers with its step; and the steps, earliest first.</returns>
    public static (Band[] Bands, TimeStep[] Times) Arrange(IReadOnlyList<TimedBand> bands)
    {
        StepKey[] keys = KeysOf([.. bands.Where(timed => !timed.Band.IsUndated)]);
        bool allAreDated = keys.All(key => key.Date is not null);

        // If a file lacks its date, the files keep the order in which they were given, after the bands that have one.
        DateTime? SortingDate(StepKey key) => allAreDated || key.IsBandsOwnDate ? key.Date : DateTime.MaxValue;
        StepKey[] steps = [.. keys.Distinct().OrderBy(SortingDate).ThenBy(key => key.Position)];

        var stepOf = steps.Index().ToDictionary(step => step.Item, step => step.Index);
        var waiting = new Queue<StepKey>(keys);
        Band Place(Band band) => band.IsUndated ? band : band with { Step = stepOf[waiting.Dequeue()] };

        Band[] placed = [.. bands.Select(timed => Place(timed.Band))];
        return (placed, allAreDated ? LabelledByDate(steps) : LabelledByNumber(steps.Length));
    }

    private static StepKey[] KeysOf(IReadOnlyList<TimedBand> bands)
    {
        var keys = new List<StepKey>();
        var timesSeen = new Dictionary<(string Variable, DateTime? Date), int>();
        foreach (var (band, date, position) in bands)
        {
            if (position is not null)
            {
                keys.Add(new StepKey(date, position.Value, IsBandsOwnDate: false));
                continue;
            }

            // A variable that was seen twice at one time gets two steps.
            int occurrence = timesSeen.GetValueOrDefault((band.Variable, date)) + 1;
            timesSeen[(band.Variable, date)] = occurrence;
            keys.Add(new StepKey(date, occurrence, IsBandsOwnDate: true));
        }

        return [.. keys];
    }

    /// <summary>Labels the steps as 2024-03-17, and as 2024-03-17 #2 for a second step on that day.</summary>
    private static TimeStep[] LabelledByDate(StepKey[] steps)
    {
        var times = new List<TimeStep>();
        var stepsOnDay = new Dictionary<string, int>();
        foreach (var step in steps)
        {
            string day = Dates.Format(step.Date!.Value);
            int count = stepsOnDay.GetValueOrDefault(day) + 1;
            stepsOnDay[day] = count;
            times.Add(new TimeStep(count == 1 ? day : $"{day} #{count}", step.Date));
        }

        return [.. times];
    }

    private static TimeStep[] LabelledByNumber(int count) =>
        [.. Enumerable.Range(1, count).Select(number => new TimeStep($"t{number}", null))];

    private readonly record struct StepKey(DateTime? Date, int Position, bool IsBandsOwnDate);
}
