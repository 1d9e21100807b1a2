using SidecarRs.Methods.Selection;
using SidecarRs.Tools.Classifying;
using SidecarRs.Tools.Selecting;
using SidecarRs.Tools.Validating;

namespace SidecarRs.Tools.Reports;

internal static class SelectionReport
{
    private const int MostBars = 40;

    /// <summary>Nothing where there was no search.</summary>
    public static IEnumerable<Block> Blocks(TrainedModel trained)
    {
        if (trained.Selection is not { } selection)
        {
            return [];
        }

        return
        [
            .. Outcome(selection, trained.Assessment),
            .. Course(selection),
            .. Stability(selection.Runs, selection.Names, selection.Unit),
        ];
    }

    private static IEnumerable<Block> Outcome(SelectionOutcome selection, Assessment? assessment)
    {
        yield return new Heading($"Chosen {selection.Unit}s");
        var withChosen = assessment?.ToResult();
        var withAll = selection.Baseline?.ToResult();
        yield return new Figures(
            new($"of {Phrase.Count(selection.Names.Length, selection.Unit)} kept", $"{selection.Selected.Length}"),
            Figure.Of("Accuracy with these", withChosen?.OverallAccuracy, withChosen?.Ci95),
            Figure.Of("Accuracy with all", withAll?.OverallAccuracy, withAll?.Ci95)
        );
        yield return new Paragraph(selection.Verdict(assessment));
        yield return new Paragraph($"{string.Join(", ", selection.Selected)}.");
    }

    private static IEnumerable<Block> Course(SelectionOutcome selection)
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

    /// <param name="names">Of all that could be chosen.</param>
    /// <param name="unit">What is chosen, as a noun.</param>
    public static IEnumerable<Block> Stability(IReadOnlyList<SearchRun> runs, string[] names, string unit)
    {
        if (runs.Count < 2)
        {
            yield break;
        }

        yield return new Heading($"How often each {unit} was chosen");
        yield return new Paragraph(
            $"In {runs.Count} runs of the search, each with other samples or another seed. What is chosen only now and then has stand-ins that do as well."
        );

        var often = ChoiceShare.Of(runs, names).Take(MostBars).ToArray();
        var shares = new ChartSeries("Chosen", Charts.Blue, often.Select(choice => choice.Share));
        yield return Charts.Bars([.. often.Select(choice => choice.Name)], "Share of the runs", asShares: true, shares);
    }
}
