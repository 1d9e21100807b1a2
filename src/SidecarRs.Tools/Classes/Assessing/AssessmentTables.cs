using SidecarRs.Geo.Tables;
using SidecarRs.Tools.Classes.Scoring;
using SidecarRs.Tools.Framework.Reporting;

namespace SidecarRs.Tools.Classes.Assessing;

/// <summary>An assessment's figures as tables for a paper.</summary>
internal static class AssessmentTables
{
    private static readonly string[] ClassColumns =
    [
        "class",
        "code",
        "reference_samples",
        "mapped_samples",
        .. WithInterval("producers_accuracy"),
        .. WithInterval("users_accuracy"),
        .. WithInterval("weighted_producers_accuracy"),
        .. WithInterval("weighted_users_accuracy"),
        "mapped_pixels",
        "estimated_pixels",
        "ci95_pixels",
        "mapped_ha",
        "estimated_ha",
        "ci95_ha",
        "independent",
        "low_pixels",
        "high_pixels",
        "low_ha",
        "high_ha",
        "design",
    ];

    private static readonly (string Name, Func<ClassArea, object?> Value)[] AreaColumns =
    [
        ("class", area => area.Name),
        ("code", area => area.Code),
        ("mapped_ha", area => area.MappedHa),
        ("estimated_ha", area => area.EstimatedHa),
        ("ci95_ha", area => area.Ci95Ha),
        ("low_ha", area => area.LowHa),
        ("high_ha", area => area.HighHa),
        ("mapped_pixels", area => area.MappedPixels),
        ("estimated_pixels", area => area.EstimatedPixels),
        ("low_pixels", area => area.LowPixels),
        ("high_pixels", area => area.HighPixels),
    ];

    public static void WriteClasses(Destination destination, Assessment assessment, AreaAssessment areas)
    {
        var result = assessment.ToResult();
        var rows = new List<object?[]>();
        foreach (var (label, counted) in result.Classes.Index())
        {
            var weighted = areas.Weighted?.Classes[label];
            var area = areas.Areas[label];
            rows.Add([
                counted.Name,
                counted.Code,
                assessment.Matrix.Reference(label),
                assessment.Matrix.Mapped(label),
                .. Cells(counted.ProducersAccuracy, counted.ProducersCi95),
                .. Cells(counted.UsersAccuracy, counted.UsersCi95),
                .. Cells(weighted?.ProducersAccuracy, weighted?.ProducersInterval),
                .. Cells(weighted?.UsersAccuracy, weighted?.UsersInterval),
                area.MappedPixels,
                area.EstimatedPixels,
                area.Ci95Pixels,
                area.MappedHa,
                area.EstimatedHa,
                area.Ci95Ha,
                Format.Answer(result.Independent),
                area.LowPixels,
                area.HighPixels,
                area.LowHa,
                area.HighHa,
                areas.Basis.Choice().Value,
            ]);
        }

        Table.Write(destination, ClassColumns, rows);
    }

    /// <summary>Writes a row for each district and class.</summary>
    public static void WriteZones(Destination destination, ZoneAreas[] zones, DesignBasis basis)
    {
        string[] header = ["zone", "points", .. AreaColumns.Select(column => column.Name), "design"];
        var rows = zones.SelectMany(
            zone => zone.Areas,
            (zone, area) =>
                (object?[])
                    [zone.Name, zone.Points, .. AreaColumns.Select(column => column.Value(area)), basis.Choice().Value]
        );
        Table.Write(destination, header, rows);
    }

    /// <summary>A row per mapped class, and a column per reference class.</summary>
    public static void WriteMatrix(Destination destination, Assessment assessment)
    {
        List<string> header = ["mapped_as"];
        foreach (var entry in assessment.Classes)
        {
            header.Add(FieldNames.Unused(entry.Name, header));
        }

        var rows = assessment.Classes.Zip(assessment.Matrix.Counts, (entry, counts) =>
            (object?[])[entry.Name, .. counts.Cast<object>()]
        );
        Table.Write(destination, [.. header], rows);
    }

    private static string[] WithInterval(string name) => [name, $"{name}_low", $"{name}_high"];

    private static object?[] Cells(double? value, double[]? interval) => [value, interval?[0], interval?[1]];
}
