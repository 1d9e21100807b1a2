using SidecarRs.Geo.ClassMaps;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Objects;
using SidecarRs.Geo.Tables;
using SidecarRs.Tools.Classes.Assessing;
using SidecarRs.Tools.Classes.Scoring;
using SidecarRs.Tools.Framework.Reporting;

namespace SidecarRs.Tools.Export;

/// <summary>A table with what must be said of it. It is a sheet of the workbook and a section of the report.</summary>
/// <param name="Name">It has at most 31 letters, as the name of a sheet must.</param>
internal sealed record ClientTable(string Name, TableBlock Table, string Note)
{
    // The report leaves more rows to the workbook.
    private const int MostShownRows = 300;

    public Block[] Charts { get; init; } = [];

    public Sheet ToSheet()
    {
        static SheetCell SheetCellOf(Cell cell) =>
            new(
                cell.Figure is { } figure ? figure
                    : cell.IsNumber ? null
                    : cell.Text,
                IsBold: cell.Emphasis is Emphasis.Total or Emphasis.Right,
                cell.Swatch is null ? null : Colour.Parse(cell.Swatch)
            );

        return new Sheet(
            Name,
            [.. Table.Header.Select(cell => cell.Text)],
            Table.Rows.Select(row => Array.ConvertAll(row, SheetCellOf)),
            Note
        );
    }

    public Block[] ToBlocks()
    {
        bool isLong = Table.Rows.Count > MostShownRows;
        string rest = isLong
            ? $" The first {MostShownRows} of {Table.Rows.Count:N0} rows are shown here, and all in the workbook."
            : "";
        return
        [
            new Heading(Name),
            new Paragraph(Note + rest),
            Table with
            {
                Rows = [.. Table.Rows.Take(MostShownRows)],
            },
            .. Charts,
        ];
    }
}

/// <summary>Makes the tables for a client. Areas that were counted on the map never share a table with those that were estimated.</summary>
internal sealed class ClientTables(Legend legend, ClassSizes sizes)
{
    private const string Counted = "These areas are counted on the map, so they include its errors.";

    private readonly string unit = sizes.Hectares is null ? "pixels" : "ha";
    private readonly string format = AreaReport.FormatFor(sizes.Hectares?.Sum());

    public ClientTable CountedAreas(bool hasEstimates)
    {
        double total = sizes.Areas.Sum();
        var table = new TableBlock(["Class", .. Cell.Numeric("Code", $"Counted area ({unit})", "Share of the map")]);
        foreach (var (label, entry) in legend.InOrder)
        {
            table.AddRow(
                Cell.Of(entry),
                Cell.Number(entry.Code, "0"),
                Cell.Number(sizes.Areas[label], format),
                Cell.Share(sizes.Areas[label] / total)
            );
        }

        table.AddRow(Cell.InBold(["Total", "", Cell.Number(total, format), Cell.Share(1)]));
        string advice = hasEstimates
            ? "The estimated areas allow for those errors."
            : "No areas were estimated, since that needs random validation points.";
        return new ClientTable("Counted areas", table, $"{Counted} {advice}");
    }

    public ClientTable CountedByDistrict(Zones zones, ZoneClasses[] found)
    {
        double[][] areas = Array.ConvertAll(found, zone => zone.Hectares ?? zone.Pixels);

        // The smallest district must still show.
        double smallest = areas.Select(own => own.Sum()).Where(total => total > 0).DefaultIfEmpty().Min();
        string fine = sizes.Hectares is null ? format : AreaReport.FormatFor(smallest);
        IEnumerable<Cell> Cells(double[] own) =>
            legend.InOrder.Select(entry => own[entry.Index]).Append(own.Sum()).Select(area => Cell.Number(area, fine));

        string[] headings =
        [
            .. legend.InOrder.Select(entry => TextDirection.Join(entry.Item.Name, " ", $"({unit})")),
            $"Total ({unit})",
        ];
        var table = new TableBlock(["District", .. Cell.Numeric([.. headings, "Share that is mapped"])]);
        foreach (var (zone, name) in zones.Names.Index())
        {
            table.AddRow([name, .. Cells(areas[zone]), Cell.Share(found[zone].Cover)]);
        }

        double[] totals = [.. Enumerable.Range(0, legend.Count).Select(label => areas.Sum(own => own[label]))];
        table.AddRow(Cell.InBold(["Total", .. Cells(totals), ""]));
        string twice = zones.Overlap
            ? " Some districts overlap, so the total counts their shared ground more than once."
            : "";
        return new ClientTable(
            "Counted by district",
            table,
            $"{Counted} A pixel counts by the share of it that lies in the district.{twice}"
        );
    }

    public ClientTable EstimatedAreas(AreaAssessment assessment)
    {
        var table = new TableBlock(["Class", .. EstimateHeadings()]);
        foreach (var (label, entry) in InOrder(assessment))
        {
            table.AddRow([Cell.Of(entry), .. EstimateCells(assessment.Areas[label], sizes.Areas.Sum(), format)]);
        }

        double whole = sizes.Areas.Sum();
        double? total = assessment.Areas.Sum(area => AtMost(whole, area.EstimatedHa ?? area.EstimatedPixels));
        string unequal =
            Math.Abs(total.GetValueOrDefault() - whole) > 0.001 * whole
                ? " The points were drawn for other ground than just this map's, so the total differs from the counted one."
                : "";
        table.AddRow(Cell.InBold(["Total", Cell.Number(total, format), "", ""]));
        return new ClientTable("Estimated areas", table, NoteOnEstimates(assessment) + unequal)
        {
            Charts = AreaReport.AreaChart(assessment),
        };
    }

    public ClientTable EstimatedByDistrict(AreaAssessment assessment, ZoneAreas[] zones)
    {
        var table = new TableBlock([
            "District",
            "Class",
            .. EstimateHeadings(),
            .. Cell.Numeric("Points in the district"),
            "Remark",
        ]);
        foreach (var zone in zones)
        {
            string own = AreaReport.FormatFor(
                zone.Areas[0].MappedHa is null ? null : zone.Areas.Sum(area => area.MappedHa)
            );
            foreach (var (label, entry) in InOrder(assessment))
            {
                table.AddRow([
                    zone.Name,
                    Cell.Of(entry),
                    .. EstimateCells(zone.Areas[label], zone.Size, own),
                    Cell.Count(zone.Points),
                    RemarkOn(zone, zone.Areas[label]),
                ]);
            }
        }

        const string NoTotals =
            "The number of points in a district is a matter of chance, so its estimates need not add up to its area.";
        return new ClientTable("Estimated by district", table, $"{NoteOnEstimates(assessment)} {NoTotals}");
    }

    /// <summary>The figures are weighted by area if the samples allow that, and are otherwise counted.</summary>
    public static ClientTable Accuracy(AreaAssessment assessment)
    {
        static Cell[] Cells(double? value, double[]? interval) =>
            [Cell.Share(value), Cell.Share(interval?[0]), Cell.Share(interval?[1])];

        var counted = assessment.Counted.ToResult();
        var weighted = assessment.IsFitToPublish ? assessment.Weighted : null;
        string[] headings =
        [
            "User's accuracy",
            "User's, lower limit",
            "User's, upper limit",
            "Producer's accuracy",
            "Producer's, lower limit",
            "Producer's, upper limit",
        ];
        var table = new TableBlock(["Class", .. Cell.Numeric(headings)]);
        foreach (var (label, entry) in InOrder(assessment))
        {
            var (plain, byArea) = (counted.Classes[label], weighted?.Classes[label]);
            Cell[] figures = byArea is null
                ?
                [
                    .. Cells(plain.UsersAccuracy, plain.UsersCi95),
                    .. Cells(plain.ProducersAccuracy, plain.ProducersCi95),
                ]
                :
                [
                    .. Cells(byArea.UsersAccuracy, byArea.UsersInterval),
                    .. Cells(byArea.ProducersAccuracy, byArea.ProducersInterval),
                ];
            table.AddRow([Cell.Of(entry), .. figures]);
        }

        const string Terms =
            "User's accuracy is the share of the mapped class that really is that class. Producer's accuracy is the share of the real class that the map found. The limits are those of the 95% interval.";
        return new ClientTable("Accuracy", table, $"{AreaReport.Headline(assessment)} {Terms}")
        {
            Charts = AreaReport.AccuracyChart(assessment),
        };
    }

    public static IEnumerable<ClientTable> ErrorMatrix(Assessment assessment) =>
        AccuracyReport
            .Matrix(assessment)
            .OfType<TableBlock>()
            .Select(table => new ClientTable(
                "Error matrix",
                table,
                "It counts the reference samples. Rows are the mapped classes, and columns the true ones."
            ));

    private static IEnumerable<(int Index, LegendClass Item)> InOrder(AreaAssessment assessment) =>
        assessment.Counted.Classes.Index().OrderBy(entry => entry.Item.Rank);

    private static string NoteOnEstimates(AreaAssessment assessment)
    {
        const string Method =
            "These areas are estimated from the validation points, which allows for the map's errors.";
        return assessment.IsFitToPublish ? $"{Method} Quote them with their 95% intervals."
            : !assessment.Counted.Independence.Holds
                ? $"{Method} The points were not independent of the map, so do not publish these estimates."
            : $"{Method} That needs a probability sample. {AreaReport.DescribeBasis(assessment.Basis)}";
    }

    private static string RemarkOn(ZoneAreas zone, ClassArea area) =>
        area.EstimatedPixels is null ? "Too few labelled points"
        : zone.IsExceededBy(area) ? "Cut to the district's area"
        : zone.Points < ZoneAreas.FewPoints ? "Very uncertain"
        : "";

    private static double? AtMost(double most, double? area) => area > most ? most : area;

    /// <param name="whole">No class is larger than this ground.</param>
    private static Cell[] EstimateCells(ClassArea area, double whole, string format)
    {
        double?[] figures = area.MappedHa is null
            ? [area.EstimatedPixels, area.LowPixels, area.HighPixels]
            : [area.EstimatedHa, area.LowHa, area.HighHa];
        return Array.ConvertAll(figures, figure => Cell.Number(AtMost(whole, figure), format));
    }

    private IEnumerable<Cell> EstimateHeadings() =>
        Cell.Numeric($"Estimated area ({unit})", $"Lower 95% limit ({unit})", $"Upper 95% limit ({unit})");
}
