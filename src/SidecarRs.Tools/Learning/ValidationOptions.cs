namespace SidecarRs.Tools.Learning;

/// <summary>How accuracy is measured.</summary>
internal sealed record ValidationOptions
{
    [Parameter(
        "Validation samples",
        "Independent samples of the same kind as the training ones. Without them, accuracy comes from cross-validation in which whole groups are held out.",
        Kind = Kind.VectorOrRaster
    )]
    public Source? Validation { get; init; }

    [Parameter(
        "Class field of the validation samples",
        "If its name differs from that of the training samples.",
        Parents = ["validation"],
        Advanced = true
    )]
    public Field? ValidationField { get; init; }

    [Parameter(
        "Cross-validation folds",
        "Used without validation samples; 0 skips it.",
        Advanced = true,
        Minimum = 0,
        Maximum = 100
    )]
    public int Folds { get; init; } = 5;

    [Parameter(
        "Repeats",
        "Measures the accuracy this many times, with other folds and seeds, and gives its mean and spread.",
        Advanced = true,
        Minimum = 1,
        Maximum = 100
    )]
    public int Repeats { get; init; } = 1;

    [Parameter(Common.SeedLabel, Common.SeedHelp, Advanced = true, Minimum = 0)]
    public int Seed { get; init; } = Common.DefaultSeed;

    public void CheckFolds()
    {
        if (Folds == 1)
        {
            throw new InputException(
                "folds",
                "one fold holds nothing out; give 2 or more, or 0 to skip cross-validation."
            );
        }
    }
}
