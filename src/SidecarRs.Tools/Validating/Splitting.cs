using SidecarRs.Geo.Samples;
using SidecarRs.Methods.Independence;
using SidecarRs.Methods.Validation;

namespace SidecarRs.Tools.Validating;

/// <summary>How samples are dealt to the folds of a cross-validation.</summary>
/// <param name="Groups">What stays together.</param>
/// <param name="Barred">Per sample, whether it may only train.</param>
/// <param name="Dependence">Why the result is not independent; null if it is.</param>
internal sealed record Splitting(int[] Groups, bool[] Barred, int FoldCount, string? Dependence)
{
    /// <summary>In place of the rule that no two windows may overlap, under which wide context would leave no sample.</summary>
    public DistanceMatching? Matching { get; private init; }

    /// <summary>Null where nothing can be held out.</summary>
    /// <param name="seenIds">The samples whose labels are in the features already.</param>
    public static Splitting? Plan(LabelledSamples samples, HashSet<int> seenIds, ValidationOptions validation, Job job)
    {
        var set = samples.Set;
        var splitting = new Splitting(set.Groups, new bool[set.Count], validation.Folds, null);
        var folds = splitting.Deal(samples, validation.Seed);
        if (folds.Count == 0)
        {
            splitting = splitting with { Groups = set.Pieces };
            folds = splitting.Deal(samples, validation.Seed);
            if (folds.Count > 0)
            {
                string cause =
                    $"no class has more than one {samples.Grouping}, so neighbours had to train and judge each other";
                splitting = splitting with
                {
                    Dependence = Judges.NotIndependent(cause, job, "add samples in other places"),
                };
            }
        }

        WarnOfUntestedClasses(samples, folds, job);
        if (folds.Count == 0)
        {
            return null;
        }

        if (samples.GroupedBy.Unit == GroupUnit.Row)
        {
            job.Warn(
                "Rows were split one by one; if several come from the same field or place, the accuracy is too high, so give a group field."
            );
        }

        splitting = splitting.WithoutSeen(samples, seenIds, validation.Seed, job);
        splitting.WarnIfWindowsCostMuch(samples, validation.Seed, job);
        return splitting;
    }

    /// <summary>For features with wide context.</summary>
    /// <param name="scale">The widest of that context, in pixels.</param>
    public Splitting Matched(DistanceMatching matching, LabelledSamples samples, double scale) =>
        this with
        {
            Matching = matching,
            Groups = Sites.Of(samples.Places, samples.Set.Labels, Groups, scale),
        };

    /// <summary>The folds for one seed, and for the windows that the samples' present features have.</summary>
    public Folds FoldsOf(LabelledSamples samples, int seed)
    {
        var folds = Deal(samples, seed);
        if (Matching is not null)
        {
            return Matching.Apply(folds, samples.Places, samples.Set.Labels);
        }

        int halo = samples.Features.Halo;
        return halo > 0 && samples.Grid is not null ? folds.WithoutOverlappingWindows(samples.Places, halo) : folds;
    }

    private static void WarnOfUntestedClasses(LabelledSamples samples, Folds folds, Job job)
    {
        var untested = new List<string>();
        foreach (var (name, rows) in samples.Legend.Names.Zip(samples.Set.RowsByClass()))
        {
            if (rows.All(row => folds.OfSample[row] == GroupedSplit.TrainingOnly))
            {
                untested.Add(name);
            }
        }

        if (untested.Count > 0)
        {
            job.Warn(
                $"{Phrase.Quoted(untested)} could not be validated: a class needs more than one {samples.Grouping} for that, so add samples elsewhere."
            );
        }
    }

    private Folds Deal(LabelledSamples samples, int seed) =>
        Folds.Of(samples.Set.Labels, Groups, samples.Set.ClassCount, FoldCount, seed).WithoutTesting(Barred);

    private Splitting WithoutSeen(LabelledSamples samples, HashSet<int> seenIds, int seed, Job job)
    {
        var seenGroups = Groups.Where((_, row) => seenIds.Contains(samples.Ids[row])).ToHashSet();
        if (seenGroups.Count == 0)
        {
            return this;
        }

        var ofStrangers = this with { Barred = Array.ConvertAll(Groups, seenGroups.Contains) };
        if (ofStrangers.Deal(samples, seed).Count == 0)
        {
            const string Cause =
                "the features were selected on these very samples, or made from them, so cross-validation flatters them";
            const string Remedy = "publish the accuracy that the selection reported, or give validation samples";
            return this with { Dependence = Judges.NotIndependent(Cause, job, Remedy) };
        }

        int barred = ofStrangers.Barred.AsSpan().Count(true);
        job.Warn(
            $"The features were selected on {barred:N0} of the samples, or made from them. These only train, and the other {Groups.Length - barred:N0} judge."
        );
        return ofStrangers;
    }

    private void WarnIfWindowsCostMuch(LabelledSamples samples, int seed, Job job)
    {
        var withheld = FoldsOf(samples, seed).Withheld;
        double share = withheld.Length == 0 ? 0 : withheld.Average(rows => rows.Count) / samples.Set.Count;
        if (share > 0.25)
        {
            job.Warn(
                $"The features' windows overlap so widely that each fold had to do without {share:0%} of the samples, and the accuracy is likely too low; spread the samples out, or use smaller windows."
            );
        }
    }
}
