using SidecarRs.Geo.Legends;
using SidecarRs.Tools.Framework.Reporting;

namespace SidecarRs.Tools.Years;

internal static class YearsReport
{
    public static IEnumerable<Block> Blocks(YearTally tally, MappedYear[] years, Legend legend)
    {
        yield return new Heading("Maps");
        yield return new Paragraph(
            $"Summed over the years, {tally.RevisedPixels:N0} pixels have another class than their year alone would give."
        );
        yield return new ColourKey(legend);
        foreach (var (index, year) in years.Index())
        {
            yield return new Picture(
                tally.PictureOf(index),
                tally.Grid,
                year.Likeness.Differs ? $"{year.Year}: not like the model's own image" : year.Year,
                Picture.Small
            );
        }

        bool hasHectares = years[0].Classes[0].Hectares is not null;
        var (unit, format) = hasHectares ? ("Hectares", "N2") : ("Pixels", "N0");
        double[] AmountsOf(int label) =>
            Array.ConvertAll(years, year => year.Classes[label].Hectares ?? year.Classes[label].Pixels);

        yield return new Heading($"{unit} by year");
        yield return new Paragraph(
            "These areas are counted on the maps, with all their errors. For areas to publish, draw points on a year's map with 'design-sample' and give them to 'assess'."
        );
        double[] firstYears = Array.ConvertAll(years, year => double.Parse(year.Year.Split('/')[0]));
        yield return new LineChart(firstYears, "Year in which the season begins", unit).Draw([
            .. legend.InOrder.Select(entry => new ChartSeries(
                entry.Item.Name,
                entry.Item.Colour,
                AmountsOf(entry.Index)
            )),
        ]);
        var areas = new TableBlock(["Class", .. Cell.Numeric([.. years.Select(year => year.Year)])]);
        foreach (var (label, entry) in legend.InOrder)
        {
            areas.AddRow([Cell.Of(entry), .. AmountsOf(label).Select(amount => Cell.Number(amount, format))]);
        }

        yield return areas;
        yield return new Heading($"Transitions, in {unit.ToLowerInvariant()}");
        yield return new Paragraph("Each column is the change from the year before to this year.");
        var changes = new TableBlock(["Change", .. Cell.Numeric([.. years.Skip(1).Select(year => year.Year)])]);
        var kinds = tally.Transitions.Where(row => row.From != row.To).GroupBy(row => $"{row.From} → {row.To}");
        foreach (var kind in kinds.OrderByDescending(kind => kind.Sum(row => row.Pixels)))
        {
            var amounts = years
                .Skip(1)
                .Select(year => kind.Where(row => row.ToYear == year.Year).Sum(row => row.Hectares ?? row.Pixels));
            changes.AddRow([kind.Key, .. amounts.Select(amount => Cell.Number(amount, format))]);
        }

        yield return changes;
    }
}
