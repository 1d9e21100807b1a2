using SidecarRs.Geo.Images;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Series;
using SidecarRs.Methods.Curves;
using SidecarRs.Tools.Framework.Reporting;

namespace SidecarRs.Tools.Years;

internal static class BreakReport
{
    private const int ExampleCount = 3;

    public static IEnumerable<Block> Blocks(CurveRun run, BreakTally tally, Destination written, Job job)
    {
        var years = Array.FindAll(tally.Years, year => year.Pixels > 0);
        Cell Keyed(BreakYear year) =>
            new($"{year.Year}", Swatch: QgisStyle.OfYear(year.Year, tally.FirstYear, tally.LastYear).ToString());

        yield return new Heading("The year of the largest break");
        if (years.Length == 0)
        {
            yield return new Paragraph("No pixel has a break.");
        }
        else
        {
            var (png, grid) = ValuePicture.Of(written.AsSource(), tally.FirstYear, tally.LastYear, job, MathF.Floor);
            yield return new Picture(png, grid, "Ground without a break is blank.")
            {
                Key = Array.ConvertAll(years, Keyed),
            };

            string unit = run.Areas is null ? "Pixels" : "Hectares";
            yield return new Heading($"{unit} by year");
            yield return new Paragraph(
                "These areas are counted on the map, with all its errors. A break is dated midway between the clear observations before and after it. "
                    + $"It needs {BreakFinder.ConfirmingObservations} clear observations and {BreakFinder.ConfirmingDays} days on either side, so the first and the last year show too little."
            );
            var table = new TableBlock(["Year", .. Cell.Numeric("Pixels", "Hectares")]);
            Array.ForEach(years, year =>
                table.AddRow(Keyed(year), Cell.Count(year.Pixels), Cell.Number(year.Hectares, "N2"))
            );
            yield return table;
            var amounts = new ChartSeries(unit, Charts.Blue, tally.Years.Select(year => year.Hectares ?? year.Pixels));
            yield return new LineChart([.. tally.Years.Select(year => (double)year.Year)], "Year", unit).Draw(amounts);
        }

        yield return new Heading("Example curves");
        yield return new Paragraph(
            "These are the largest breaks of the years with the most change, and a pixel without a break. Each chart shows the band that changed most."
        );
        foreach (var pixel in tally.Examples(ExampleCount).Concat(tally.Stable is { } stable ? [stable] : []))
        {
            foreach (var block in Example(run, pixel, job))
            {
                yield return block;
            }
        }
    }

    private static Block[] Example(CurveRun run, (int Column, int Row) pixel, Job job)
    {
        var curve = run.Scanner.CurveAt(pixel, job);
        var finder = new BreakFinder(run.Days, curve.BandCount);
        var breaks = finder.Find(curve);
        int band = breaks.MaxBy(one => one.Size)?.Change.Index().MaxBy(change => Math.Abs(change.Item)).Index
            ?? curve.BandCount / 2;

        var fits = finder
            .Fits(curve, breaks.Select(one => one.Day))
            .Select(fit => new ChartSeries("Fit", Charts.Orange, fit[band]));
        var chart = CurveCharts.For(run, band) with
        {
            Marks = [.. breaks.Select(one => Calendar.DecimalYear(one.Day))],
        };
        var dates = breaks.Select(one => Dates.Format(Calendar.DateOf(one.Day)));
        string found =
            breaks.Count == 0 ? "no break" : $"{Phrase.Count(breaks.Count, "break")}, on {Phrase.List(dates)}";
        return
        [
            chart.Draw([.. fits, CurveCharts.Observations(run, curve, band)]),
            new Note($"{CurveCharts.PlaceOf(run, pixel)}: {found}."),
        ];
    }
}
