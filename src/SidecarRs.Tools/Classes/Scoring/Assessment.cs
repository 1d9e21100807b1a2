using SidecarRs.Geo.Legends;
using SidecarRs.Methods.Accuracy;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Tools.Classes.Scoring;

/// <summary>What a map or a model made of reference samples. Every accuracy leaves through here, with its interval.</summary>
/// <param name="Runs">For each repeat and sample, this is an index into the classes. It is negative for a sample that was not tested.</param>
/// <param name="Groups">Samples with the same number count as one piece of evidence.</param>
/// <param name="Method">How the matrix came about, in whole sentences.</param>
internal sealed record Assessment(
    int[][] Runs,
    int[] Reference,
    int[] Groups,
    IReadOnlyList<LegendClass> Classes,
    string Method
)
{
    /// <summary>The error matrix of all runs together.</summary>
    public ErrorMatrix Matrix { get; } =
        ErrorMatrix.Of([.. Runs.SelectMany(run => run)], [.. Runs.SelectMany(_ => Reference)], Classes.Count);

    /// <summary>The folds of a cross-validation. It is 0 if the very model or map that is tested made the predictions.</summary>
    public int FoldCount { get; init; }

    /// <summary>It is false if the classes turned out as they did, as the transitions of a from-to map do.</summary>
    public bool WereDrawnByClass { get; init; } = true;

    public Independence Independence { get; init; } = Independence.Independent;

    /// <summary>If another fair way of holding out gave more, the overall accuracy's interval reaches at least so high.</summary>
    public double? LeastUpperEnd { get; init; }

    public RepeatsResult? Repeats =>
        Runs.Length == 1
            ? null
            : RepeatsResult.Of([.. Runs.Select(run => ErrorMatrix.Of(run, Reference, Classes.Count))], Classes);

    public string Summary => $"{ToResult().Headline} {Method}";

    /// <param name="mapped">Labels of the map's legend; negative ones are left out.</param>
    /// <param name="reference">Labels of the reference's legend.</param>
    public static Assessment Of(int[] mapped, int[] reference, int[] groups, LegendUnion classes, string method) =>
        new([mapped], classes.OfReference.Gather(reference), groups, classes.Classes, method);

    /// <summary>Adds up runs on the same samples. They narrow no interval, since they bring no new group.</summary>
    public static Assessment Pool(Assessment[] runs)
    {
        var first = runs[0];
        if (runs.Length == 1)
        {
            return first;
        }

        string method =
            $"{first.Method} This was done {runs.Length} times with other seeds, and the matrix adds all of them up.";
        return new Assessment(
            [.. runs.SelectMany(run => run.Runs)],
            first.Reference,
            first.Groups,
            first.Classes,
            method
        )
        {
            FoldCount = first.FoldCount,
            Independence = first.Independence,
        };
    }

    /// <summary>The share of the runs that tested a sample and had it right; NaN if none tested it.</summary>
    public double Hit(int sample) =>
        Runs.Count(run => run[sample] == Reference[sample]) / (double)Runs.Count(run => run[sample] >= 0);

    /// <summary>Gives this method's lead over another that was tested on the same samples.</summary>
    /// <param name="missRate">How often a winner may be named where there is none.</param>
    public Lead LeadOver(Assessment other, double missRate = 0.05)
    {
        var byGroup = new Dictionary<int, Tally>();
        for (int sample = 0; sample < Reference.Length; sample++)
        {
            double score = Lead.Score(Hit(sample), other.Hit(sample));
            if (!double.IsNaN(score))
            {
                var tally = byGroup.GetValueOrDefault(Groups[sample]);
                byGroup[Groups[sample]] = new Tally(tally.Hits + score, tally.Total + 1);
            }
        }

        if (GroupedShare.Of(byGroup.Values) is not { } share)
        {
            return new Lead(0, null, 1, Winner.TooFewToTell);
        }

        // The folds share their training samples, so their luck does not cancel (Nadeau and Bengio 2003).
        double overlap = FoldCount > 1 ? 1 + (FoldCount / (FoldCount - 1.0)) : 1;
        return Lead.Of(share.WithVarianceTimes(overlap), byGroup.Values, missRate);
    }

    public AccuracyResult ToResult()
    {
        var intervals = new GroupedMatrix(Runs, Reference, Groups, Classes.Count, FoldCount)
        {
            WereDrawnByClass = WereDrawnByClass,
        };
        var overall = intervals.OverallAccuracy;
        if (overall is { } own && LeastUpperEnd > own.High)
        {
            overall = own with { High = LeastUpperEnd.Value };
        }

        ClassAccuracy[] classes =
        [
            .. Classes.Select((entry, label) => ClassAccuracy.Of(entry, label, Matrix, intervals)),
        ];
        return new AccuracyResult(
            Matrix.OverallAccuracy,
            Matrix.Kappa,
            Matrix.Counts,
            classes,
            Matrix.Total,
            Method,
            Repeats
        )
        {
            Ci95 = overall?.ToArray(),
            KappaCi95 = KappaInterval(overall)?.ToArray(),
            Groups = intervals.GroupCount,
            Independent = Independence.Holds,
        };
    }

    /// <summary>Kappa is the overall accuracy on another scale, which the matrix's margins fix.</summary>
    private Interval? KappaInterval(Interval? overall)
    {
        var labels = Enumerable.Range(0, Classes.Count);
        double byChance =
            labels.Sum(label => (double)Matrix.Mapped(label) * Matrix.Reference(label)) / Matrix.Total / Matrix.Total;
        return Matrix.Kappa is null
            ? null
            : overall?.Map(accuracy => Math.Max(-1, (accuracy - byChance) / (1 - byChance)));
    }
}
