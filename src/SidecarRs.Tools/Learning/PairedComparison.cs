using SidecarRs.Methods.Accuracy;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Tools.Learning;

/// <summary>The words for the outcomes of one comparison.</summary>
/// <param name="Question">This completes "too few to tell", as in "which map is more accurate".</param>
internal sealed record ComparisonWords(
    string Question,
    string FirstIsBetter,
    string SecondIsBetter,
    string MayBeChance
);

/// <summary>Says whether one method is better than another on the same test samples.</summary>
/// <param name="Winner">This is what the statistical test found, if the samples are taken to be independent.</param>
internal sealed record PairedComparison(Winner Winner, Independence Independence)
{
    public bool FirstIsBetter => Independence.Holds && Winner == Winner.First;

    public bool SecondIsBetter => Independence.Holds && Winner == Winner.Second;

    public string Describe(ComparisonWords words)
    {
        if (!Independence.Holds)
        {
            return $"The samples are not independent, so they cannot tell {words.Question}.";
        }

        return Winner switch
        {
            Winner.First => words.FirstIsBetter,
            Winner.Second => words.SecondIsBetter,
            Winner.Neither => words.MayBeChance,
            _ => $"The groups of samples are too few to tell {words.Question}.",
        };
    }
}
