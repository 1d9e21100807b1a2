using SidecarRs.Methods.Samples;

namespace SidecarRs.Methods.Splits;

/// <summary>A way in which test samples can be known to what they test. This is called data leakage.</summary>
/// <param name="Reason">It completes the sentence "The samples were …".</param>
public sealed record Leak(string Reason)
{
    public static Leak None { get; } = new("independent");

    public static Leak UsedForTraining { get; } = new("used for training too");

    public static Leak UsedForFeatures { get; } = UsedToMake("the features");

    public static Leak OverlappingWindows { get; } =
        new("so near to training samples that their features' windows overlap");

    public static Leak SameObject { get; } = new("in objects that hold training samples");

    public static Leak SameStand { get; } = new("in or beside stands that gave a spectrum or trained the detector");

    public static Leak SameGroup { get; } = new("split from their neighbours, because the groups are too few");

    public static Leak LabelsFromTheMap { get; } = new("labelled by the map itself");

    /// <param name="result">This names a result with its article, as in "the map".</param>
    public static Leak UsedToMake(string result) => new($"used to make {result}");
}

/// <summary>Says whether test samples are independent of what they test and, if they are not, why.</summary>
public sealed record Independence
{
    private Independence(Leak cause, string warning)
    {
        Cause = cause;
        Warning = warning;
    }

    public static Independence Independent { get; } = new(Leak.None, "");

    /// <summary>No leak was found, but what is tested has no record of its samples, so none could have been found.</summary>
    public static Independence Unknown { get; } = Independent with { IsKnown = false };

    public Leak Cause { get; }

    public bool IsKnown { get; private init; } = true;

    /// <summary>It says whether the samples are independent. It is null if that cannot be told.</summary>
    public bool? Answer => IsKnown ? Holds : null;

    /// <summary>The sentences that stand before the figures. They are empty if the samples are independent.</summary>
    public string Warning { get; }

    public bool Holds => Cause == Leak.None;

    /// <summary>Warns, before all other warnings, that the figures are not independent.</summary>
    public static Independence Lost(Leak cause, string explanation, string remedy, Job job)
    {
        string warning =
            $"Not independent: {explanation}. The figures are probably far too high, so do not publish them; {remedy}.";
        job.WarnFirst(warning);
        return new Independence(cause, warning);
    }

    /// <summary>Warns that a split had to cut through the groups of neighbouring samples.</summary>
    /// <param name="group">This names one group, as in "polygon".</param>
    public static Independence LostInGroups<TTarget>(TargetVariable<TTarget> variable, string group, Job job)
    {
        string tooFew =
            variable.StratumNames.Count > 1 ? $"no class has more than one {group}" : $"all samples are in one {group}";
        return Lost(
            Leak.SameGroup,
            $"{tooFew}, so neighbours had to train and test each other",
            "add samples in other places",
            job
        );
    }

    /// <summary>A result that rests on two sets of samples is independent only if both are.</summary>
    public Independence And(Independence other) => !Holds || (other.Holds && !IsKnown) ? this : other;
}
