using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Samples;

/// <summary>Samples with their features and targets. No value is missing.</summary>
/// <param name="Columns">Each feature's values are one array.</param>
/// <param name="Groups">Samples with the same number never stand on both sides of a split.</param>
public sealed record SampleSet<TTarget>(
    float[][] Columns,
    TTarget[] Targets,
    int[] Groups,
    TargetVariable<TTarget> Variable
)
{
    /// <summary>Smaller groups, such as single polygons. They are used when the groups are too few to split.</summary>
    public int[] Pieces { get; init; } = Groups;

    public int Count => Targets.Length;

    public int FeatureCount => Columns.Length;

    public int[] Strata => Variable.StrataOf(Targets);

    public int StratumCount => Variable.StratumNames.Count;

    public int[] RowsWhere(Func<int, bool> keep) => [.. Enumerable.Range(0, Count).Where(keep)];

    public int[][] RowsByStratum() => Stratification.RowsByStratum(Strata, StratumCount);

    public SampleSet<TTarget> WithRows(int[] rows)
    {
        float[][] columns = Array.ConvertAll(Columns, column => column.Gather(rows));
        return new SampleSet<TTarget>(columns, Targets.Gather(rows), Groups.Gather(rows), Variable)
        {
            Pieces = Pieces.Gather(rows),
        };
    }

    public SampleSet<TTarget> WithFeatures(int[] features) => this with { Columns = Columns.Gather(features) };

    /// <summary>Numbers the classes anew so that each has samples, as trainers require.</summary>
    /// <param name="originalLabels">This is the former label of each remaining class.</param>
    public SampleSet<TTarget> WithoutEmptyClasses(out int[] originalLabels)
    {
        originalLabels = [.. Strata.Distinct().Order()];
        var (variable, targets) = Variable.Keep(originalLabels, Targets);
        return this with { Variable = variable, Targets = targets };
    }

    /// <summary>Draws about <paramref name="size"/> samples, from each stratum in proportion to its size.</summary>
    public SampleSet<TTarget> Subsample(int size, SeededRandom random)
    {
        if (Count <= size)
        {
            return this;
        }

        // A rare stratum keeps a quarter of an even share, or it could not be learnt.
        int fewest = Math.Max(2, size / (4 * StratumCount));
        var kept = new List<int>();
        foreach (int[] rows in RowsByStratum())
        {
            int proportional = (int)((long)rows.Length * size / Count);
            random.Shuffle(rows);
            kept.AddRange(rows.Take(Math.Max(fewest, proportional)));
        }

        kept.Sort();
        return WithRows([.. kept]);
    }

    /// <summary>Forgets the targets, for the methods that look at the features alone.</summary>
    public SampleSet<int> AsOneClass() =>
        new(Columns, new int[Count], Groups, new ClassVariable([""])) { Pieces = Pieces };
}

/// <summary>Gives the targets and strata of class samples their usual names.</summary>
public static class ClassSampleSets
{
    extension(SampleSet<int> samples)
    {
        public int[] Labels => samples.Targets;

        public int ClassCount => samples.StratumCount;

        public IReadOnlyList<string> ClassNames => samples.Variable.StratumNames;

        public int[][] RowsByClass() => samples.RowsByStratum();
    }
}

/// <summary>Gives the targets of a quantity's samples their usual names.</summary>
public static class QuantitySampleSets
{
    extension(SampleSet<float> samples)
    {
        public float[] Values => samples.Targets;

        public string QuantityName => samples.Variable.StratumNames[0];
    }
}
