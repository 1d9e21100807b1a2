using SidecarRs.Tools.Framework.Reporting;

namespace SidecarRs.Tools.Detection;

/// <summary>How well each detector found each target, and with which features.</summary>
internal static class DetectorReport
{
    public static IEnumerable<Block> Blocks(DetectorTraining trained, TestedDetector kept)
    {
        foreach (var block in Areas(trained, kept))
        {
            yield return block;
        }

        foreach (var row in trained.Detectors.Select(one => one.Row).Where(row => row.Evaluations is not null))
        {
            yield return new Paragraph(
                $"{row.Method.ToUpperInvariant()}, {row.Target}: {Phrase.List(row.Selected, most: 40)}."
            );
        }
    }

    /// <summary>Shows the areas under the ROC curves.</summary>
    public static IEnumerable<Block> Areas(DetectorTraining trained, TestedDetector kept)
    {
        yield return new Heading("AUC");
        yield return new Figures(
            Figure.Of("On unseen ground", kept.Row.Auc, kept.Row.Ci95, "0.000"),
            new("On the training ground", Format.Number(kept.Row.TrainingAuc))
        );
        yield return new Paragraph($"{trained.SummaryOf(kept)} The row in bold is the model.");

        var table = new TableBlock(["Detector", "Target", .. Cell.Numeric("Features", "AUC, training", "AUC, unseen")]);
        foreach (var row in trained.Detectors.Select(one => one.Row))
        {
            Cell[] cells =
            [
                row.Method == "all" ? "All, fused" : row.Method.ToUpperInvariant(),
                row.Target,
                Cell.Count(row.FeatureCount),
                Cell.Number(row.TrainingAuc),
                Cell.Share(row.Auc, row.Ci95, "0.000"),
            ];
            table.AddRow(ReferenceEquals(row, kept.Row) ? Cell.InBold(cells) : cells);
        }

        yield return table;
        if (trained.KeyDates is { } dates)
        {
            yield return new Heading("Key dates");
            yield return new Figures([.. dates.Select(date => new Figure("", date))]);
            yield return new Paragraph(
                "These dates gave the highest AUC on the training ground. The detectors use no other date."
            );
        }
    }
}
