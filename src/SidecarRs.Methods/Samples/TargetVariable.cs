namespace SidecarRs.Methods.Samples;

/// <summary>
/// What a model learns to predict. A class is an <c>int</c>, which is an index into the list of classes and is called a
/// label. A quantity is a <c>float</c>. Every type with the parameter <c>TTarget</c> serves both.
/// </summary>
public abstract record TargetVariable<TTarget>
{
    /// <summary>The target of a sample that got no prediction.</summary>
    public abstract TTarget Missing { get; }

    /// <summary>Every fold and subsample gets its share of each stratum.</summary>
    public abstract IReadOnlyList<string> StratumNames { get; }

    /// <summary>Samples of fewer strata than this cannot train a model.</summary>
    public abstract int FewestStrata { get; }

    /// <summary>Names the variable in a message, as in "3 classes".</summary>
    public abstract string Title { get; }

    /// <summary>Names the figure that validation gives, as in "accuracy".</summary>
    public abstract string ScoreName { get; }

    /// <summary>Gives each sample's stratum, counted from 0.</summary>
    public abstract int[] StrataOf(TTarget[] targets);

    /// <summary>Counts the samples of each class for a message, in brackets. It is empty for a quantity.</summary>
    public abstract string CountByClass(IEnumerable<TTarget> targets);

    /// <summary>Drops all other strata, and numbers these from 0.</summary>
    internal abstract (TargetVariable<TTarget> Variable, TTarget[] Targets) Keep(int[] strata, TTarget[] targets);

    /// <summary>Undoes the numbering of <see cref="Keep"/> for the predictions of a model.</summary>
    public abstract TTarget[] Restore(int[] strata, TTarget[] predicted);
}

/// <summary>Classes, each of which is a stratum.</summary>
public sealed record ClassVariable(IReadOnlyList<string> Names) : TargetVariable<int>
{
    public const int NoLabel = -1;

    public override int Missing => NoLabel;

    public override IReadOnlyList<string> StratumNames => Names;

    public override int FewestStrata => 2;

    public override string Title => $"{Names.Count} classes";

    public override string ScoreName => "accuracy";

    public override int[] StrataOf(int[] targets) => targets;

    public override string CountByClass(IEnumerable<int> targets)
    {
        var counts = targets.CountBy(label => label).OrderBy(count => count.Key);
        return $" ({Phrase.List(counts.Select(count => $"'{Names[count.Key]}' {count.Value:N0}"))})";
    }

    internal override (TargetVariable<int> Variable, int[] Targets) Keep(int[] strata, int[] targets)
    {
        var kept = new ClassVariable([.. strata.Select(label => Names[label])]);
        return (kept, Array.ConvertAll(targets, label => Array.BinarySearch(strata, label)));
    }

    public override int[] Restore(int[] strata, int[] predicted) =>
        Array.ConvertAll(predicted, label => label == NoLabel ? label : strata[label]);
}

/// <summary>A measured quantity. All of its samples form one stratum.</summary>
public sealed record QuantityVariable(string Name) : TargetVariable<float>
{
    public override float Missing => float.NaN;

    public override IReadOnlyList<string> StratumNames => [Name];

    public override int FewestStrata => 1;

    public override string Title => $"'{Name}'";

    public override string ScoreName => "goodness of fit";

    public override int[] StrataOf(float[] targets) => new int[targets.Length];

    public override string CountByClass(IEnumerable<float> targets) => "";

    internal override (TargetVariable<float> Variable, float[] Targets) Keep(int[] strata, float[] targets) =>
        (this, targets);

    public override float[] Restore(int[] strata, float[] predicted) => predicted;
}
