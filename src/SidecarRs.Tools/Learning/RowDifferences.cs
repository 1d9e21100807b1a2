using SidecarRs.Methods.Accuracy;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Splits;
using SidecarRs.Tools.Framework.Reporting;

namespace SidecarRs.Tools.Learning;

/// <summary>One row's lead over another that is more than chance.</summary>
/// <param name="P">This is the p-value of this pair alone.</param>
internal sealed record RealDifference(string Better, string Worse, double Lead, double P);

/// <summary>Compares every two rows of a table by the paired test.</summary>
internal sealed class RowDifferences
{
    private readonly int pairCount;
    private readonly PairedComparison ifNone;

    /// <param name="leadOf">This gives the first row's lead over the second, at a level of significance.</param>
    public RowDifferences(string[] names, Func<int, int, double, Lead> leadOf, Independence independence)
    {
        var pairs = Numbering.Pairs(names.Length);
        pairCount = pairs.Length;
        var real = new List<RealDifference>();
        var winner = Winner.TooFewToTell;
        foreach (var (first, second) in pairs)
        {
            var lead = leadOf(first, second, LevelAmong(names.Length));
            var comparison = new PairedComparison(lead.Winner, independence);
            winner = lead.Winner == Winner.TooFewToTell ? winner : Winner.Neither;
            if (comparison.FirstIsBetter || comparison.SecondIsBetter)
            {
                var (better, worse) = comparison.FirstIsBetter ? (first, second) : (second, first);
                real.Add(new RealDifference(names[better], names[worse], Math.Abs(lead.Value), lead.P));
            }
        }

        Real = [.. real.OrderByDescending(one => one.Lead)];
        ifNone = new PairedComparison(winner, independence);
    }

    public RealDifference[] Real { get; }

    /// <summary>Any pair might differ by luck, so the 5% are shared among all pairs (Bonferroni).</summary>
    public static double LevelAmong(int rows) => 0.05 / Math.Max(1, rows * (rows - 1) / 2);

    /// <param name="figure">This names what the rows are compared by.</param>
    /// <param name="heading">If this is null, the blocks continue a section.</param>
    public IEnumerable<Block> Blocks(
        string figure,
        string format = Format.AsPercent,
        string? heading = "Which differences are real"
    )
    {
        if (heading is not null)
        {
            yield return new Heading(heading);
        }

        string method =
            $"The {figure} of every two rows was compared by a paired test on the groups of test samples. The level of 5% is shared among the {Phrase.Count(pairCount, "pair")}.";
        if (Real.Length == 0)
        {
            yield return new Paragraph(
                $"{method} {ifNone.Describe(new ComparisonWords("which row is better", "", "", "Every difference may be chance."))}"
            );
            yield break;
        }

        yield return new Paragraph($"{method} These differences are real, and the others may be chance.");
        var rows = Real.Select(one =>
            (Cell[])
                [
                    one.Better,
                    one.Worse,
                    Cell.Number(one.Lead, format),
                    new(one.P < 0.0001 ? "< 0.0001" : $"{one.P:0.0000}", IsNumber: true),
                ]
        );
        yield return new TableBlock(["Better", "Worse", .. Cell.Numeric("Difference", "p")], [.. rows]);
    }
}
