using SidecarRs.Tools.Framework.Reporting;

namespace SidecarRs.Tools.Classes.Assessing;

internal static class AreaReport
{
    // Smaller maps get a decimal.
    private const double WholeHectaresFrom = 10_000;

    public static IEnumerable<Block> Areas(ClassArea[] areas)
    {
        bool inHectares = areas[0].MappedHa is not null;
        string format = areas.Sum(area => area.MappedHa) is > 0 and < WholeHectaresFrom ? "N1" : "N0";
        yield return new Heading($"Areas, in {(inHectares ? "hectares" : "pixels")}");
        yield return new Paragraph(
            "The estimate corrects the map's area by the errors that the samples show (Olofsson et al. 2014, Stehman 2014); ± is half of its 95% interval. "
                + "Estimates and intervals assume a probability sample: points drawn at random, over the map or within strata."
        );

        var table = new TableBlock(["Class", .. Cell.Numeric("On the map", "Estimated")]);
        foreach (var area in areas)
        {
            var (estimate, margin) = inHectares
                ? (area.EstimatedHa, area.Ci95Ha)
                : (area.EstimatedPixels, area.Ci95Pixels);
            table.AddRow(
                area.Name,
                Cell.Number(area.MappedHa ?? area.MappedPixels, format),
                new Cell(Format.WithMargin(estimate, margin, format), IsNumber: true)
            );
        }

        yield return table;
    }

    public static IEnumerable<Block> Accuracy(WeightedAccuracy? weighted, string heading = "Accuracy, weighted by area")
    {
        if (weighted is null)
        {
            yield break;
        }

        yield return new Heading(heading);
        yield return new Figures(
            Figure.Of("Overall accuracy", weighted.OverallAccuracy, weighted.Interval),
            new("Quantity disagreement", Format.Percent(weighted.QuantityDisagreement)),
            new("Allocation disagreement", Format.Percent(weighted.AllocationDisagreement))
        );
        yield return new Paragraph(
            "These describe the map's area, and are the ones to publish from a stratified sample. Quantity is the error in how much there is of each class, and allocation the error in where it is."
        );

        var table = new TableBlock([
            "Class",
            .. Cell.Numeric("Producer's accuracy (95% interval)", "User's accuracy (95% interval)"),
        ]);
        foreach (var one in weighted.Classes)
        {
            table.AddRow(
                one.Name,
                Cell.Share(one.ProducersAccuracy, one.ProducersInterval),
                Cell.Share(one.UsersAccuracy, one.UsersInterval)
            );
        }

        yield return table;
    }
}
