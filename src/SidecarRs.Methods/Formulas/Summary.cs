namespace SidecarRs.Methods.Formulas;

/// <summary>A function that sums up a formula: over a pixel's dates, or over the whole image.</summary>
/// <param name="Name">As it is written in an expression.</param>
public sealed record Summary(string Name, Statistic Statistic, bool IsOverTime)
{
    public static Summary Minimum { get; } = new("min", Statistic.Minimum, IsOverTime: true);

    public static Summary Maximum { get; } = new("max", Statistic.Maximum, IsOverTime: true);

    /// <summary>A condition on every date, or on any, cannot be judged where a date is missing.</summary>
    public bool SkipsGaps { get; init; } = true;

    public static IReadOnlyList<Summary> All { get; } =
    [
        Minimum,
        Maximum,
        new("mean", Statistic.Mean, IsOverTime: true),
        new("median", Statistic.Median, IsOverTime: true),
        new("lowest", Statistic.Minimum, IsOverTime: false),
        new("highest", Statistic.Maximum, IsOverTime: false),
    ];
}
