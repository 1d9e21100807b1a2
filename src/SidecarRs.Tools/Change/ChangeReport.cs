using SidecarRs.Geo.ClassMaps;
using SidecarRs.Geo.Legends;
using SidecarRs.Tools.Framework.Reporting;

namespace SidecarRs.Tools.Change;

internal static class ChangeReport
{
    private const int MostDrawnClasses = 30;

    /// <summary>How accurate they are, as far as they remember.</summary>
    public static IEnumerable<Block> OfTheMaps(MapPair maps, FalseChange falseChange)
    {
        yield return new Heading("Accuracy of the two maps");
        var table = new TableBlock(["Map", .. Cell.Numeric("Overall accuracy (95% interval)", "Kappa"), "Measured"]);
        foreach (var (name, map) in new[] { ("Earlier", maps.First), ("Later", maps.Second) })
        {
            var accuracy = map.Accuracy;
            Cell how = accuracy switch
            {
                null when map.FormerAccuracy is not null => new Cell(
                    "not since the map was filtered or edited; use 'assess'",
                    Emphasis: Emphasis.Wrong
                ),
                null => new Cell("the map does not say; judge it with 'assess'", Emphasis: Emphasis.Wrong),
                { Independent: false } => new Cell("on samples that were not independent", Emphasis: Emphasis.Wrong),
                _ => "on samples held out when its model was trained",
            };
            table.AddRow(
                name,
                Cell.Share(accuracy?.OverallAccuracy, accuracy?.Ci95),
                Cell.Number(accuracy?.Kappa),
                how
            );
        }

        yield return table;
        yield return new Paragraph(
            $"{falseChange.Description} A model's accuracy holds only for the image that trained it."
        );
    }

    public static IEnumerable<Block> Blocks(
        Transitions change,
        Transition[] rows,
        Func<int, Colour> colourOf,
        Report report
    )
    {
        string caveat =
            "These areas are counted on the maps, so every error in either map counts as change. Assess the from-to map with reference samples before you publish them.";
        if (change.RuledOut + change.TooSmall > 0)
        {
            caveat +=
                $" {change.RuledOut:N0} pixels with impossible transitions and {change.TooSmall:N0} in small patches kept their earlier class.";
        }

        yield return new Heading($"Gain and loss, in {change.Unit}");
        yield return new Paragraph(caveat);
        yield return BalanceTable(change);

        if (change.Classes.Count <= MostDrawnClasses)
        {
            yield return new Heading("Flows");
            yield return new Paragraph(
                $"From '{report.SubjectOf("before")}' on the left to '{report.SubjectOf("after")}' on the right. Each band has its colour on the map; pale ones did not change."
            );
            yield return FlowChart.Draw(change, colourOf);
        }

        yield return new Heading("Transitions");
        yield return TransitionTable(rows);
    }

    private static TableBlock BalanceTable(Transitions change)
    {
        string format = change.Hectares is null ? "N0" : "N2";
        var table = new TableBlock(["Class", .. Cell.Numeric("Before", "After", "Gain", "Loss", "Net")]);
        foreach (var (entry, balance) in change.Classes.Classes.Zip(change.Balances))
        {
            double[] amounts = [balance.Before, balance.After, balance.Gain, balance.Loss, balance.Net];
            table.AddRow([Cell.Of(entry), .. amounts.Select(amount => Cell.Number(amount, format))]);
        }

        return table;
    }

    private static TableBlock TransitionTable(Transition[] rows)
    {
        var table = new TableBlock(["From", "To", .. Cell.Numeric("Code", "Pixels", "Hectares")]);
        foreach (var row in rows.OrderByDescending(row => row.Pixels))
        {
            table.AddRow(
                row.From,
                row.To,
                Cell.Number(row.Code, "0"),
                Cell.Count(row.Pixels),
                Cell.Number(row.Hectares, "N2")
            );
        }

        return table;
    }
}
