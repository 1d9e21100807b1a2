using SidecarRs.Geo.Legends;
using SidecarRs.Methods.Accuracy;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Tools.Classes.Scoring;

/// <summary>What a map or a model made of reference samples. Every accuracy leaves through here, with its interval.</summary>
/// <param name="Runs">For each repeat and sample, this is an index into the classes. It is negative for a sample that was not tested.</param>
/// <param name="Groups">Samples with the same number count as one piece of evidence.</param>
/// <param name="Method">How the matrix came about, in whole sentences.</param>
/// <param name="Weights">If there are any, every figure is weighted by them, and speaks of the sampled area.</param>
internal sealed record Assessment(
    int[][] Runs,
    int[] Reference,
    int[] Groups,
    IReadOnlyList<LegendClass> Classes,
    string Method,
    DesignWeights? Weights = null
)
{
    /// <summary>The error matrix of all runs together.</summary>
    public ErrorMatrix Matrix { get; } =
        ErrorMatrix.Of(
            [.. Runs.SelectMany(run => run)],
            [.. Runs.SelectMany(_ => Reference)],
            Classes.Count,
            Weights is null ? null : [.. Runs.SelectMany(_ => Weights.OfSample)]
        );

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
            : RepeatsResult.Of(
                Array.ConvertAll(Runs, run => ErrorMatrix.Of(run, Reference, Classes.Count, Weights?.OfSample)),
                Classes
            );

    public string Summary => $"{ToResult().Headline} {Method}";

    /// <param name="mapped">Labels of the map's legend; negative ones are left out.</param>
    /// <param name="reference">Labels of the reference's legend.</param>
    public static Assessment Of(
        int[] mapped,
        int[] reference,
        int[] groups,
        LegendUnion classes,
        string method,
        DesignWeights? weights = null
    ) => new([mapped], classes.OfReference.Gather(reference), groups, classes.Classes, method, weights);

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
            method,
            first.Weights
        )
        {
            FoldCount = first.FoldCount,
            Independence = first.Independence,
        };
    }

    /// <summary>Gives the share of the runs that tested a sample and had it right, or NaN if none tested it.</summary>
    /// <param name="label">If it is given, a run is right if it tells whether the sample is of this class.</param>
    public double Hit(int sample, int? label = null)
    {
        int truth = Reference[sample];
        bool IsRight(int mapped) => label is null ? mapped == truth : (mapped == label) == (truth == label);

        return Runs.Count(run => run[sample] >= 0 && IsRight(run[sample]))
            / (double)Runs.Count(run => run[sample] >= 0);
    }

    /// <summary>Gives this method's lead over another that was tested on the same samples.</summary>
    /// <param name="level">A winner may be named this often where there is none.</param>
    /// <param name="label">If it is given, the methods are compared on this class alone.</param>
    public Lead LeadOver(Assessment other, double level = 0.05, int? label = null)
    {
        // The folds share their training samples, so their luck does not cancel (Nadeau and Bengio 2003).
        var test = new PairedTest
        {
            Level = level,
            Inflation = FoldCount > 1 ? 1 + (FoldCount / (FoldCount - 1.0)) : 1,
            Unseen = Weights?.UnseenShare ?? 0,
        };
        return test.Run(Differences(other, Weights?.OfSample, label));
    }

    /// <summary>Adds up, for each group, how much more often this method is right than another.</summary>
    public Tally[] Differences(Assessment other, double[]? weights, int? label = null)
    {
        var byGroup = new Dictionary<int, Tally>();
        for (int sample = 0; sample < Reference.Length; sample++)
        {
            double difference = Hit(sample, label) - other.Hit(sample, label);
            double weight = weights?[sample] ?? 1;
            if (!double.IsNaN(difference) && weight > 0)
            {
                var tally = byGroup.GetValueOrDefault(Groups[sample]);
                byGroup[Groups[sample]] = new Tally(tally.Hits + (weight * difference), tally.Total + weight);
            }
        }

        return [.. byGroup.Values];
    }

    public AccuracyResult ToResult()
    {
        var intervals = new GroupedMatrix(Runs, Reference, Groups, Classes.Count, FoldCount, Weights?.OfSample)
        {
            WereDrawnByClass = WereDrawnByClass && Weights is null,
        };
        var overall = intervals.OverallAccuracy;
        if (overall is { } own && LeastUpperEnd > own.High)
        {
            overall = own with { High = LeastUpperEnd.Value };
        }

        if (overall is not null && Weights is { SkippedShare: > 0 and var skipped })
        {
            // The skipped points may all be wrong, or all be right.
            overall = new Interval(overall.Low * (1 - skipped), (overall.High * (1 - skipped)) + skipped);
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
            Independent = Independence.Answer,
            WeightedByDesign = Weights is not null,
        };
    }

    /// <summary>Kappa is the overall accuracy on another scale, which the matrix's margins fix.</summary>
    private Interval? KappaInterval(Interval? overall)
    {
        double byChance = Matrix.ChanceAgreement;
        return Matrix.Kappa is null
            ? null
            : overall?.Map(accuracy => Math.Max(-1, (accuracy - byChance) / (1 - byChance)));
    }
}
