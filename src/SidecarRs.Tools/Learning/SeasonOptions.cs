using SidecarRs.Geo.Series;

namespace SidecarRs.Tools.Learning;

/// <summary>Lets one model learn from several years or scenes.</summary>
internal sealed record SeasonOptions
{
    [Parameter(
        "Date field",
        "The field with each sample's date or year. Each sample is then read on its own season or scene, and the accuracy is measured by leaving one of those out.",
        Parents = ["samples"],
        Advanced = true
    )]
    public Field? DateField { get; init; }

    [Parameter(
        YearStart.Label,
        "With a date field: month and day, as in 09-01, at which the series is cut into seasons. Without it, each date is a scene by itself.",
        Advanced = true
    )]
    public string? SeasonStart { get; init; }
}
