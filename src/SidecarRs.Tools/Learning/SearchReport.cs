using SidecarRs.Tools.Framework.Reporting;

namespace SidecarRs.Tools.Learning;

internal static class SearchReport
{
    private const int MostBars = 40;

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
