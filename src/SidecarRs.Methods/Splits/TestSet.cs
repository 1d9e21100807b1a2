using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Methods.Splits;

/// <summary>The samples that test a model, a map or a detector, once the <see cref="LeakageRule"/> has been applied.</summary>
/// <param name="Describe">This counts some rows for a warning.</param>
public sealed record TestSet(int[] Rows, LeakageRule Rule, Func<int[], LeftOut> Describe)
{
    public Independence Independence { get; private init; } = Independence.Independent;

    /// <summary>Tells whether some rows are enough for a test. By default one row is.</summary>
    public Func<int[], bool> AreEnough { get; init; } = rows => rows.Length > 0;

    /// <summary>Begins with all the samples.</summary>
    public static TestSet Of<TTarget>(TTarget[] targets, TargetVariable<TTarget> variable, LeakageRule rule) =>
        new([.. Enumerable.Range(0, targets.Length)], rule, rows => new LeftOut(
            rows.Length,
            "sample",
            variable.CountByClass(targets.Gather(rows))
        ));

    /// <summary>
    /// Keeps all points of a designed sample, because leaving any out would bias it. They are not independent if more of them
    /// have the leak than chance explains.
    /// </summary>
    /// <param name="mapIsAffected">This says which of some evenly spread pixels of the map would have the leak.</param>
    public TestSet KeepingDesign(Job job, Exclusion exclusion, DesignWeights weights, bool[] mapIsAffected)
    {
        if (!Independence.Holds || !weights.AreSeenTooOften(exclusion.IsAffected, mapIsAffected))
        {
            return this;
        }

        int affected = exclusion.IsAffected.Count(isAffected => isAffected);
        string explanation = $"{affected:N0} of {Rule.Samples} were {exclusion.Leak.Reason}, which is more than chance";
        const string Remedy = "draw new points with 'design-sample'";
        return this with { Independence = Independence.Lost(exclusion.Leak, explanation, Remedy, job) };
    }

    /// <summary>Leaves out the samples of all these exclusions or, if too few would remain, of none.</summary>
    public TestSet Without(Job job, params Exclusion[] exclusions)
    {
        var found = exclusions.Select(exclusion => (exclusion.Leak, Rows: exclusion.Among(Rows)));
        var commonestFirst = found
            .Where(one => one.Rows.Length > 0)
            .OrderByDescending(one => one.Rows.Length)
            .ToArray();
        if (commonestFirst.Length == 0)
        {
            return this;
        }

        Leak[] leaks = Array.ConvertAll(commonestFirst, one => one.Leak);
        int[] leftOut = [.. commonestFirst.SelectMany(one => one.Rows).Distinct()];
        int[] remaining = [.. Rows.Except(leftOut)];
        var independence = Rule.Apply(leaks, Describe(leftOut), AreEnough(remaining), job);
        return independence.Holds
            ? this with
            {
                Rows = remaining,
            }
            : this with
            {
                Independence = Independence.And(independence),
            };
    }
}
