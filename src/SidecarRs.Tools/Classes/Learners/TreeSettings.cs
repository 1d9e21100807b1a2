namespace SidecarRs.Tools.Classes.Learners;

/// <summary>The settings that all classifiers made of trees share.</summary>
[Position(1)]
internal sealed record TreeSettings : ClassifierSettings
{
    [Parameter(
        "Trees",
        "How many trees, or the rounds of gradient boosting.",
        Advanced = true,
        Minimum = 1,
        Maximum = 10_000
    )]
    public int Trees { get; init; } = 100;

    [Parameter(
        "Forest: features per split",
        "By default the square root of the number of features.",
        Advanced = true,
        Minimum = 1
    )]
    public int? SplitFeatures { get; init; }

    /// <summary>Limits the number of trees, for a search that trains thousands of times.</summary>
    public static SettingsSet AtMost(int mostTrees, SettingsSet settings)
    {
        var given = settings.Get<TreeSettings>();
        return settings.With(given with { Trees = Math.Min(given.Trees, mostTrees) });
    }
}
