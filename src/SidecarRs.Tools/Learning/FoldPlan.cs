using SidecarRs.Geo.Samples;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Tools.Learning;

/// <summary>Says how samples are dealt to the folds of a cross-validation.</summary>
/// <param name="Groups">Samples with the same number stay in one fold.</param>
/// <param name="TrainingOnly">These samples train every fold, and are tested in none.</param>
internal sealed record FoldPlan(int[] Groups, bool[] TrainingOnly, int FoldCount)
{
    public Independence Independence { get; init; } = Independence.Independent;

    /// <summary>If it is set, each sample's fold is its season, and whole seasons are left out in turn.</summary>
    public int[]? Seasons { get; init; }

    /// <summary>It replaces the rule that no two windows may overlap, under which wide context would leave no sample.</summary>
    public DistanceMatching? Matching { get; private init; }

    /// <summary>Keeps sites together and test samples far away, for features with wide context.</summary>
    /// <param name="scale">This is the widest scale of that context, in pixels.</param>
    public FoldPlan Matched<TTarget>(DistanceMatching matching, LabelledSamples<TTarget> samples, double scale) =>
        this with
        {
            Matching = matching,
            Groups = Sites.Of(samples.Places, samples.Set.Strata, Groups, scale),
        };

    /// <summary>Deals the groups to the folds, without regard to the features' windows.</summary>
    public Folds Deal<TTarget>(SampleSet<TTarget> samples, int seed) =>
        (
            Seasons is null
                ? Folds.Of(samples.Strata, Groups, samples.StratumCount, FoldCount, seed)
                : new Folds(Seasons, FoldCount)
        ).WithoutTesting(TrainingOnly);

    /// <summary>Gives the folds for one seed, and for the windows that the samples' present features have.</summary>
    public Folds FoldsOf<TTarget>(LabelledSamples<TTarget> samples, int seed)
    {
        var folds = Deal(samples.Set, seed);
        if (Matching is not null)
        {
            return Matching.Apply(folds, samples.Places, samples.Set.Strata);
        }

        int reach = samples.Reach;
        return reach > 0 && Seasons is null ? folds.WithoutOverlappingWindows(samples.Places, reach) : folds;
    }
}
