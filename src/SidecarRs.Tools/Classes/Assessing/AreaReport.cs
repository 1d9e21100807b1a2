using SidecarRs.Tools.Framework.Reporting;

namespace SidecarRs.Tools.Classes.Assessing;

internal static class AreaReport
{
    // Smaller areas get decimals.
    private const double TwoDecimalsBelow = 100;
    private const double WholeHectaresFrom = 10_000;

    // More districts are listed only in their table and in the result.
    private const int MostListedZones = 200;

    public static IEnumerable<Block> Areas(AreaAssessment assessment)
    {
        var areas = assessment.Areas;
        yield return new Heading($"Areas, in {UnitOf(areas)}");
        yield return new Paragraph(
            assessment.Basis == DesignBasis.None
                ? "These are the areas on the map, with all its errors. Estimates assume a probability sample, so none were made."
                : "The estimate corrects the map's area by the errors that the samples show (Olofsson et al. 2014, Stehman 2014). "
                    + "The ± is 1.96 standard errors, as in those papers. Publish the interval beside it, which also holds for rare classes and skipped points. "
                    + $"Estimates and intervals assume a probability sample. {DescribeBasis(assessment.Basis)}"
        );

        var table = new TableBlock(["Class", .. Cell.Numeric("On the map", "Estimated", "95% interval")]);
        string format = FormatOf(areas);
        Array.ForEach(areas, area => table.AddRow([area.Name, .. CellsOf(area, format)]));
        yield return table;
        foreach (var chart in AreaChart(assessment))
        {
            yield return chart;
        }
    }

    public static Block[] AreaChart(AreaAssessment assessment)
    {
        var areas = assessment.Areas;
        if (!assessment.IsFitToPublish || areas[0].MappedHa is null)
        {
            return [];
        }

        var mapped = new ChartSeries("Counted on the map", Charts.Grey, [.. areas.Select(area => area.MappedHa)]);
        var estimated = new ChartSeries(
            "Estimated, with the 95% interval",
            Charts.Blue,
            [.. areas.Select(area => area.EstimatedHa)]
        )
        {
            Intervals =
            [
                .. areas.Select(area =>
                    area is { LowHa: double low, HighHa: double high } ? new[] { low, high } : null
                ),
            ],
        };
        return [Charts.Bars([.. areas.Select(area => area.Name)], "Hectares", asShares: false, mapped, estimated)];
    }

    public static Block[] AccuracyChart(AreaAssessment assessment)
    {
        if (!assessment.IsFitToPublish)
        {
            return [];
        }

        var classes = assessment.Weighted!.Classes;
        var producers = new ChartSeries(
            "Producer's accuracy",
            Charts.Blue,
            [.. classes.Select(one => one.ProducersAccuracy)]
        )
        {
            Intervals = [.. classes.Select(one => one.ProducersInterval)],
        };
        var users = new ChartSeries("User's accuracy", Charts.Orange, [.. classes.Select(one => one.UsersAccuracy)])
        {
            Intervals = [.. classes.Select(one => one.UsersInterval)],
        };
        const string Axis = "Accuracy by area, with 95% intervals";
        return [Charts.Bars([.. classes.Select(one => one.Name)], Axis, asShares: true, producers, users)];
    }

    /// <summary>Gives the accuracy in one sentence that says how far it can be trusted.</summary>
    public static string Headline(AreaAssessment assessment)
    {
        var counted = assessment.Counted.ToResult();
        if (assessment.IsFitToPublish && assessment.Weighted is { } weighted)
        {
            return $"The overall accuracy, weighted by area, was {Format.Share(weighted.OverallAccuracy, weighted.Interval)} at {Phrase.Count(counted.Samples, "random point")}.";
        }

        string caution = assessment.Counted.Independence.Holds
            ? "They are not known to be a random sample, so this need not hold for the whole map."
            : "They were not independent of the map, so this is too high.";
        return $"The overall accuracy was {Format.Share(counted.OverallAccuracy, counted.Ci95)} at {Phrase.Count(counted.Samples, "reference pixel")}. {caution}";
    }

    public static string Method(AreaAssessment assessment)
    {
        string assumed =
            assessment.Basis == DesignBasis.Assumed ? ", on the assumption that the samples were random" : "";
        string areas = assessment.Weighted is null
            ? ""
            : $" Areas and their 95% intervals were estimated from these samples ({Reference.AreaEstimates}; {Reference.OtherStrata}){assumed}.";
        return $"The map was compared with labelled reference samples. {Headline(assessment)}{areas}";
    }

    /// <summary>Gives a format that suits the hectares of a map or a district of this size.</summary>
    public static string FormatFor(double? hectares) =>
        hectares switch
        {
            < TwoDecimalsBelow => "#,##0.00",
            < WholeHectaresFrom => "#,##0.0",
            _ => "#,##0",
        };

    public static IEnumerable<Block> Zones(ZoneAreas[]? zones)
    {
        if (zones is null)
        {
            yield break;
        }

        yield return new Heading($"Areas by district, in {UnitOf(zones[0].Areas)}");
        yield return new Paragraph(
            "Each district is estimated from the points that fell in it. Their number is a matter of chance, so a district's estimates need not add up to its area."
                + (
                    zones.Length > MostListedZones
                        ? $" Only the first {MostListedZones} districts are listed here."
                        : ""
                )
        );

        var table = new TableBlock([
            "District",
            .. Cell.Numeric("Points"),
            "Class",
            .. Cell.Numeric("On the map", "Estimated", "95% interval"),
        ]);
        foreach (var zone in zones.Take(MostListedZones))
        {
            string format = FormatOf(zone.Areas);
            foreach (var (label, area) in zone.Areas.Index())
            {
                Cell[] district = label == 0 ? [zone.Name, Cell.Count(zone.Points)] : ["", ""];
                table.AddRow([.. district, area.Name, .. CellsOf(area, format)]);
            }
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
            "These describe the map's area, if the samples were drawn at random. Quantity is the error in how much there is of each class, and allocation the error in where it is."
        );
        if (weighted.Bounds is not null)
        {
            yield return new Paragraph(DescribeBounds(weighted.Bounds));
        }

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

    public static string DescribeBounds(double[] bounds) =>
        $"The overall accuracy would be {Format.Percent(bounds[0])} if the map is wrong at all skipped points, and {Format.Percent(bounds[1])} if it is right at all of them.";

    public static string DescribeBasis(DesignBasis basis) =>
        basis switch
        {
            DesignBasis.Known => "The layer records that its points are one.",
            DesignBasis.Stated => "You stated that the samples are one.",
            _ => "It is not known that these samples are one, so the estimates may be far off.",
        };

    private static string UnitOf(ClassArea[] areas) => areas[0].MappedHa is null ? "pixels" : "hectares";

    private static string FormatOf(ClassArea[] areas) => FormatFor(areas.Sum(area => area.MappedHa));

    private static Cell[] CellsOf(ClassArea area, string format)
    {
        var (estimate, margin, low, high) = area.MappedHa is null
            ? (area.EstimatedPixels, area.Ci95Pixels, area.LowPixels, area.HighPixels)
            : (area.EstimatedHa, area.Ci95Ha, area.LowHa, area.HighHa);
        string interval =
            low is null || high is null ? Format.Number(null) : Format.Range([low.Value, high.Value], format);
        return
        [
            Cell.Number(area.MappedHa ?? area.MappedPixels, format),
            new Cell(Format.WithMargin(estimate, margin, format), IsNumber: true),
            new Cell(interval, IsNumber: true),
        ];
    }
}
