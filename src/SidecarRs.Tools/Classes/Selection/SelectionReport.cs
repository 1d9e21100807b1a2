using SidecarRs.Tools.Classes.Training;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Learning;

namespace SidecarRs.Tools.Classes.Selection;

internal static class SelectionReport
{
    /// <summary>Describes the search, if there was one.</summary>
    public static IEnumerable<Block> Blocks(TrainedClassifier trained)
    {
        if (trained.Selection is not { } selection)
        {
            return [];
        }

        return [.. Outcome(trained, selection), .. Course(selection), .. SearchReport.Stability(selection)];
    }

    private static IEnumerable<Block> Outcome(TrainedClassifier trained, SelectionOutcome<int> selection)
    {
        yield return new Heading($"Chosen {selection.Unit}s");
        var withChosen = trained.Scores.Assessment?.ToResult();
        var withAll = trained.WithAllFeatures?.Assessment?.ToResult();
        yield return new Figures(
            new($"of {Phrase.Count(selection.Names.Length, selection.Unit)} kept", $"{selection.Selected.Length}"),
            Figure.Of("Accuracy with these", withChosen?.OverallAccuracy, withChosen?.Ci95),
            Figure.Of("Accuracy with all", withAll?.OverallAccuracy, withAll?.Ci95)
        );
        yield return new Paragraph(new SelectionGain(trained).Description);
        yield return new Paragraph($"{string.Join(", ", selection.Selected)}.");
    }

    private static IEnumerable<Block> Course(SelectionOutcome<int> selection)
    {
        var main = selection.Runs[0];
        yield return new Heading("Course of the search");
        yield return new Paragraph(
            $"{selection.Title} scored {Phrase.Count(main.Evaluations, "subset")} in grouped folds of the training samples. "
                + "These scores chose the subset and so flatter it; the accuracy above does not."
        );

        // The main run is drawn last, on top.
        var others = selection
            .Runs.Skip(1)
            .Reverse()
            .Select(run => new ChartSeries("Other runs", Charts.Grey, run.Progress));
        var mainLine = new ChartSeries("On all training samples", Charts.Blue, main.Progress);
        double[] steps = [.. Enumerable.Range(1, selection.Runs.Max(run => run.Progress.Count))];
        var chart = new LineChart(steps, "Generation or step", "Score of the best subset") { AsShares = true };
        yield return chart.Draw([.. others, mainLine]);
    }
}
