using SidecarRs.Methods.Accuracy;
using SidecarRs.Methods.Splits;
using SidecarRs.Tools.Classes.Scoring;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Learning;

namespace SidecarRs.Tools.Classes.Assessing;

/// <summary>Which of two maps is more accurate on the same reference samples.</summary>
/// <param name="OnlyFirst">How many samples only the first map has right.</param>
/// <param name="P">McNemar's, unless the samples are weighted.</param>
internal sealed record MapComparison(Lead Lead, int OnlyFirst, int OnlySecond, double P, Independence Independence)
{
    private const double SignificanceLevel = 0.05;

    public WeightedAccuracy? FirstByArea { get; private init; }

    public WeightedAccuracy? SecondByArea { get; private init; }

    public bool HasWinner => !LacksWeights && (Comparison.FirstIsBetter || Comparison.SecondIsBetter);

    /// <summary>The points were drawn within strata whose weights are not known, so no winner can be named.</summary>
    private bool LacksWeights { get; init; }

    /// <summary>A winner needs both the test by groups and the p-value that is reported.</summary>
    private PairedComparison Comparison =>
        new(P < SignificanceLevel || Lead.Winner == Winner.TooFewToTell ? Lead.Winner : Winner.Neither, Independence);

    private bool McNemarHolds { get; init; }

    /// <param name="weighted">This is null if the samples count alike.</param>
    public static MapComparison Of(
        Assessment first,
        Assessment second,
        ReferenceSamples reference,
        StratifiedSample? weighted
    )
    {
        int onlyFirst = reference.EachAlone.Count(sample => first.Hit(sample) > second.Hit(sample));
        int onlySecond = reference.EachAlone.Count(sample => first.Hit(sample) < second.Hit(sample));

        bool Counts(int sample) => first.Runs[0][sample] >= 0;

        if (weighted is null || weighted.Area(Counts) == 0)
        {
            double p = Lead.McNemar(onlyFirst, onlySecond);
            return new MapComparison(first.LeadOver(second), onlyFirst, onlySecond, p, reference.Independence)
            {
                LacksWeights = reference.Design is not null,
                McNemarHolds = reference is { AreRandom: true, Design: null },
            };
        }

        WeightedAccuracy ByArea(Assessment map) =>
            WeightedAccuracy.Of(new AreaEstimate(weighted, map.Runs[0], map.Reference, map.Classes.Count), map.Classes);

        var lead = weighted.LeadBy(sample => Lead.Score(first.Hit(sample), second.Hit(sample)), Counts);
        return new MapComparison(lead, onlyFirst, onlySecond, lead.P, reference.Independence)
        {
            FirstByArea = ByArea(first),
            SecondByArea = ByArea(second),
        };
    }

    public string Describe(string firstName, string secondName)
    {
        var words = new ComparisonWords(
            Question: "which map is more accurate",
            FirstIsBetter: $"'{firstName}' is more accurate, by more than chance.",
            SecondIsBetter: $"'{secondName}' is more accurate, by more than chance.",
            MayBeChance: "The difference in accuracy may be chance."
        );
        string outcome =
            LacksWeights && Independence.Holds
                ? $"The points were drawn within strata whose weights are not known, so they cannot tell {words.Question}."
                : Comparison.Describe(words);

        string basis = FirstByArea is null ? "" : ", weighted by area,";
        string test = McNemarHolds ? $"; McNemar's exact p is {P:G3}" : "";
        return $"{outcome} The first's lead{basis} is {Format.Share(Lead.Value, Lead.Interval?.ToArray())}. "
            + $"Only the first map has {OnlyFirst:N0} samples right, and only the second {OnlySecond:N0}{test}.";
    }
}
