namespace SidecarRs.Methods.Accuracy;

/// <summary>The figures of an error matrix with their 95% intervals, for samples that come in groups.</summary>
public sealed class GroupedMatrix
{
    private readonly Dictionary<int, Tally> overall = [];
    private readonly Dictionary<int, Counts>[] byClass;
    private readonly int folds;

    /// <param name="runs">What each repeat made of the samples; negative for one that was not tested.</param>
    /// <param name="folds">This counts the folds of a cross-validation. It is 0 if the very model or map that is tested made the predictions.</param>
    /// <param name="weights">If there are none, all samples count alike.</param>
    public GroupedMatrix(int[][] runs, int[] reference, int[] groups, int classCount, int folds, double[]? weights)
    {
        this.folds = folds;
        byClass = [.. Enumerable.Range(0, classCount).Select(_ => new Dictionary<int, Counts>())];
        foreach (int[] mapped in runs)
        {
            for (int sample = 0; sample < mapped.Length; sample++)
            {
                if (mapped[sample] >= 0)
                {
                    Count(groups[sample], mapped[sample], reference[sample], weights?[sample] ?? 1);
                }
            }
        }
    }

    public int GroupCount => overall.Count;

    /// <summary>
    /// Training samples are drawn class by class. That one class is easier than another is then no matter of chance, so
    /// in a cross-validation the classes are strata.
    /// </summary>
    public bool WereDrawnByClass { get; init; } = true;

    public Interval? OverallAccuracy
    {
        get
        {
            var strata = overall.GroupBy(
                group => folds > 1 && WereDrawnByClass ? MainClassOf(group.Key) : 0,
                group => group.Value
            );
            Tally[][] tallies = [.. strata.Select(stratum => stratum.ToArray())];
            return tallies.Length > 1 ? Widened(GroupedShare.OfStrata(tallies), folds) : IntervalOf(overall.Values);
        }
    }

    public Interval? ProducersAccuracy(int label) =>
        IntervalOf(byClass[label].Values.Select(group => new Tally(group.Right, group.Reference)));

    public Interval? UsersAccuracy(int label) =>
        IntervalOf(byClass[label].Values.Select(group => new Tally(group.Right, group.Mapped)));

    public Interval? F1(int label) =>
        IntervalOf(byClass[label].Values.Select(group => new Tally(2 * group.Right, group.Mapped + group.Reference)));

    private void Count(int group, int mapped, int reference, double weight)
    {
        double hit = mapped == reference ? weight : 0;
        var tally = overall.GetValueOrDefault(group);
        overall[group] = new Tally(tally.Hits + hit, tally.Total + weight);

        var ofMapped = byClass[mapped].GetValueOrDefault(group);
        byClass[mapped][group] = ofMapped with { Right = ofMapped.Right + hit, Mapped = ofMapped.Mapped + weight };
        var ofReference = byClass[reference].GetValueOrDefault(group);
        byClass[reference][group] = ofReference with { Reference = ofReference.Reference + weight };
    }

    private int MainClassOf(int group) =>
        Enumerable.Range(0, byClass.Length).MaxBy(label => byClass[label].GetValueOrDefault(group).Reference);

    private Interval? IntervalOf(IEnumerable<Tally> groups) => Widened(GroupedShare.Of(groups), folds);

    /// <summary>
    /// Cross-validation tests the folds' models, and the analyst gets another, which has seen K / (K − 1) times as
    /// much. The variance is raised by that factor for the models' differences. The upper end allows that errors fall
    /// by its root, as they do along a usual learning curve.
    /// </summary>
    public static Interval? Widened(GroupedShare? share, int folds)
    {
        double moreSamples = folds > 1 ? folds / (folds - 1.0) : 1;
        var interval = share?.WithVarianceTimes(moreSamples).Interval();
        return interval is null ? null : interval with { High = 1 - ((1 - interval.High) / Math.Sqrt(moreSamples)) };
    }

    private readonly record struct Counts(double Right, double Mapped, double Reference);
}
