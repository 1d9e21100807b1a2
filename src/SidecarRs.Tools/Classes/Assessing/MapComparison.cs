using SidecarRs.Methods.Accuracy;
using SidecarRs.Tools.Classes.Scoring;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Learning;

namespace SidecarRs.Tools.Classes.Assessing;

/// <summary>One of two maps, on the samples that both cover.</summary>
/// <param name="Mapped">These are its labels at <see cref="ReferenceSamples.AllPlaces"/>.</param>
/// <param name="Weighting">This is null if the samples count alike.</param>
internal sealed record ComparedMap(Assessment Counted, int[] Mapped, Weighting? Weighting)
{
    public WeightedAccuracy? ByArea { get; } =
        WeightedAccuracy.Of(
            Weighting?.Estimate(Weighting.Points, Mapped, Counted.Reference, Counted.Classes.Count),
            Counted.Classes
        );
}

/// <summary>Which of two maps is more accurate on the same reference samples.</summary>
/// <param name="OnlyFirst">How many samples only the first map has right.</param>
internal sealed record MapComparison(Lead Lead, int OnlyFirst, int OnlySecond, ReferenceSamples Reference)
{
    public bool HasWinner => !LacksWeights && (Comparison.FirstIsBetter || Comparison.SecondIsBetter);

    private bool IsWeighted { get; init; }

    /// <summary>The points were drawn within strata whose weights are not known, so no winner can be named.</summary>
    private bool LacksWeights => Reference.AreDesigned && !IsWeighted;

    private PairedComparison Comparison => new(Lead.Winner, Reference.Independence);

    /// <param name="disagreement">The maps differ on this share of their pixels, so their accuracies cannot differ by more.</param>
    public static MapComparison Of(
        ComparedMap first,
        ComparedMap second,
        ReferenceSamples reference,
        double disagreement
    )
    {
        int onlyFirst = reference.EachAlone.Count(sample => first.Counted.Hit(sample) > second.Counted.Hit(sample));
        int onlySecond = reference.EachAlone.Count(sample => first.Counted.Hit(sample) < second.Counted.Hit(sample));
        if (first is not { ByArea: not null, Weighting: { } weighting })
        {
            return new MapComparison(first.Counted.LeadOver(second.Counted), onlyFirst, onlySecond, reference);
        }

        var weights = weighting.OfSamples;
        var test = new PairedTest { Unseen = Math.Min(disagreement, weights.UnseenShare) };
        var lead = test.Run(first.Counted.Differences(second.Counted, weights.OfSample));
        if (weighting.SkippedCount > 0 && disagreement > 0)
        {
            var lowest = test.Run(DifferencesWithSkipped(first, second, ifUndecided: -1));
            var highest = test.Run(DifferencesWithSkipped(first, second, ifUndecided: 1));
            lead = lead.Between(lowest, highest);
        }

        return new MapComparison(lead, onlyFirst, onlySecond, reference) { IsWeighted = true };
    }

    public string Describe(string firstName, string secondName)
    {
        var words = new ComparisonWords(
            Question: "which map is more accurate",
            FirstIsBetter: $"'{firstName}' is more accurate, by more than chance.",
            SecondIsBetter: $"'{secondName}' is more accurate, by more than chance.",
            MayBeChance: OnlyFirst + OnlySecond == 0
                ? "The two maps are right and wrong at the same samples."
                : "The difference in accuracy may be chance."
        );
        string outcome =
            LacksWeights && Reference.Independence.Holds
                ? $"The points were drawn within strata whose weights are not known, so they cannot tell {words.Question}."
                : Comparison.Describe(words);

        string basis = IsWeighted ? ", weighted by area," : " on these samples";
        string test = Reference switch
        {
            { AreDesigned: true } => "The paired test gives",
            { AreSinglePoints: true } => "McNemar's exact test gives",
            _ => $"The paired test, in which each {Reference.Samples.Grouping} counts once, gives",
        };
        return $"{outcome} The first map's accuracy minus the second's{basis} is {Format.Share(Lead.Value, Lead.Interval?.ToArray())}. "
            + $"Samples that only the first map has right: {OnlyFirst:N0}; only the second: {OnlySecond:N0}. {test} p = {Lead.P:G2}.";
    }

    /// <summary>Gives every point's difference. A skipped point can favour a map only where the two differ, and a deleted one anywhere.</summary>
    /// <param name="ifUndecided">This is 1 if all such points favour the first map, and -1 if they favour the second.</param>
    private static Tally[] DifferencesWithSkipped(ComparedMap first, ComparedMap second, int ifUndecided)
    {
        var weighting = first.Weighting!;
        var differences = new List<Tally>();
        foreach (var point in weighting.Points.Where(point => first.Mapped[point.Index] >= 0))
        {
            int index = point.Index;
            double ifSkipped = first.Mapped[index] == second.Mapped[index] ? 0 : ifUndecided;
            double difference = weighting.IsSkipped(point)
                ? ifSkipped
                : first.Counted.Hit(index) - second.Counted.Hit(index);
            differences.Add(new Tally(difference * weighting.AreaOf(point), weighting.AreaOf(point)));
        }

        foreach (var stratum in weighting.Strata)
        {
            double area = stratum.Area / stratum.Size;
            differences.AddRange(Enumerable.Repeat(new Tally(ifUndecided * area, area), stratum.Deleted));
        }

        return [.. differences];
    }
}
