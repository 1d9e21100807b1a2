using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Methods.Splits;

/// <summary>The parts of a grouped, stratified cross-validation (Roberts et al. 2017).</summary>
/// <param name="OfSample">The fold in which each sample is tested, or <see cref="GroupedSplit.TrainingOnly"/>.</param>
/// <param name="Count">This is less than was asked for if there are too few groups, and 0 if nothing can be held out.</param>
public sealed record Folds(int[] OfSample, int Count)
{
    public static Folds None { get; } = new([], 0);

    /// <summary>For each fold, these samples neither train it nor are tested in it.</summary>
    public HashSet<int>[] Withheld { get; internal init; } = [];

    public static Folds Of<TTarget>(SampleSet<TTarget> samples, int count, int seed) =>
        Of(samples.Strata, samples.Groups, samples.StratumCount, count, seed);

    public static Folds Of(int[] strata, int[] groups, int stratumCount, int count, int seed)
    {
        double[] equalShares = [.. Enumerable.Repeat(1.0 / count, count)];
        return Renumbered(GroupedSplit.Assign(strata, groups, stratumCount, equalShares, seed));
    }

    /// <summary>For a search, whose scores choose but are never reported. It makes do with pieces of the groups.</summary>
    public static Folds ForChoosing<TTarget>(SampleSet<TTarget> samples, int count, int seed)
    {
        var folds = Of(samples, count, seed);
        return folds.Count > 0 ? folds : Of(samples.Strata, samples.Pieces, samples.StratumCount, count, seed);
    }

    /// <summary>These samples still train every fold, but are tested in none.</summary>
    public Folds WithoutTesting(bool[] barred) =>
        Renumbered([.. OfSample.Select((fold, row) => barred[row] ? GroupedSplit.TrainingOnly : fold)]);

    /// <summary>Keeps from each fold the samples whose features see some of the pixels that a tested sample's see.</summary>
    /// <param name="halo">How far the features look around a pixel.</param>
    public Folds WithoutOverlappingWindows((int Column, int Row)[] places, int halo)
    {
        var withheld = new HashSet<int>[Count];
        for (int fold = 0; fold < Count; fold++)
        {
            var overlap = Exclusion.OfWindows(places, places.Gather(HeldOutRows(fold)), halo);
            withheld[fold] = [.. overlap.Among(TrainingRows(fold))];
        }

        return this with
        {
            Withheld = withheld,
        };
    }

    public int[] HeldOutRows(int fold) => [.. Enumerable.Range(0, OfSample.Length).Where(row => OfSample[row] == fold)];

    public int[] TrainingRows(int fold)
    {
        var others = Enumerable.Range(0, OfSample.Length).Where(row => OfSample[row] != fold);
        return Withheld.Length == 0 ? [.. others] : [.. others.Where(row => !Withheld[fold].Contains(row))];
    }

    /// <summary>Parts that got no sample are dropped.</summary>
    private static Folds Renumbered(int[] parts)
    {
        int[] used = [.. parts.Where(part => part != GroupedSplit.TrainingOnly).Distinct().Order()];
        return new Folds(Array.ConvertAll(parts, part => Array.IndexOf(used, part)), used.Length);
    }
}
