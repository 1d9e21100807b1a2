using SidecarRs.Methods.Learning;
using SidecarRs.Tools.Framework.Reporting;

namespace SidecarRs.Tools.Learning;

internal static class SearchReport
{
    private const int MostBars = 40;

    /// <summary>Draws how the best score rose in a few searches.</summary>
    public static IEnumerable<Block> Courses(string heading, string step, (string Name, SearchRun Run)[] searches)
    {
        if (searches.Length == 0)
        {
            yield break;
        }

        ChartSeries[] lines =
        [
            .. searches.Zip(Charts.Distinct, (one, colour) => new ChartSeries(one.Name, colour, one.Run.Progress)),
        ];
        double[] steps = [.. Enumerable.Range(1, lines.Max(line => line.Values.Count))];
        yield return new Heading(heading);
        yield return new Paragraph(
            "These scores chose the features, so they are too high. The accuracies above come from other samples."
        );
        yield return new LineChart(steps, step, "Score of the best subset") { AsShares = true }.Draw(lines);
    }

    /// <summary>Shows how often the searches of the folds and repeats chose each feature or date.</summary>
    public static IEnumerable<Block> Stability<TTarget>(SelectionOutcome<TTarget> selection)
    {
        if (selection.Runs.Count < 2)
        {
            yield break;
        }

        yield return new Heading($"How often each {selection.Unit} was chosen");
        yield return new Paragraph(
            $"In {selection.Runs.Count} runs of the search, each with other samples or another seed. What is chosen only now and then has stand-ins that do as well."
        );
        var often = selection.Frequency.Take(MostBars).ToArray();
        var shares = new ChartSeries("Chosen", Charts.Blue, often.Select(choice => choice.Share));
        yield return Charts.Bars([.. often.Select(choice => choice.Name)], "Share of the runs", asShares: true, shares);
    }
}
