using SidecarRs.Tools.Framework.Reporting;

namespace SidecarRs.Tools.Classes.Comparing;

/// <summary>The ranking of several classifiers.</summary>
internal static class ComparisonReport
{
    public static IEnumerable<Block> Blocks(ComparisonRow[] rows)
    {
        yield return new Heading("Ranking");
        yield return new Paragraph(
            "All were judged on the same samples, which no search had seen. The best figure was picked from several, so it is a little flattered. "
                + "A method is called worse only if its gap to the best is more than chance, allowing for the groups of samples and for the number of methods."
        );

        var figures = Cell.Numeric("Features", "Overall accuracy", "95% interval", "Kappa", "Seconds");
        yield return new TableBlock(["Method", .. figures, "Against the best"], [.. rows.Select(Cells)]);

        var accuracies = new ChartSeries("Overall accuracy", Charts.Blue, [.. rows.Select(row => row.OverallAccuracy)]);
        yield return Charts.Bars([.. rows.Select(row => row.Name)], "Overall accuracy", asShares: true, accuracies);

        foreach (var row in rows)
        {
            if (row.Selected is not null)
            {
                yield return new Paragraph($"{row.Name} kept {string.Join(", ", row.Selected)}.");
            }
        }
    }

    private static Cell[] Cells(ComparisonRow row, int rank) =>
        [
            row.Name,
            Cell.Count(row.FeatureCount),
            Cell.Share(row.OverallAccuracy),
            new Cell(Format.Range(row.Accuracy.Ci95), IsNumber: true),
            Cell.Number(row.Kappa),
            Cell.Number(row.Seconds, "0.00"),
            rank == 0 ? "" : AgainstTheBest(row),
        ];

    public static Cell AgainstTheBest(ComparisonRow row) =>
        row.WorseThanBest ? new Cell("worse", Emphasis: Emphasis.Wrong) : "the difference may be noise";
}
