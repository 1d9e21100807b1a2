using SidecarRs.Geo.ClassMaps;
using SidecarRs.Geo.Objects;
using SidecarRs.Geo.Tables;
using SidecarRs.Tools.Classes.Assessing;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Framework.Running;

namespace SidecarRs.Tools.Export;

internal sealed class ExportMap()
    : Tool<ExportMap.Options, ExportMap.Result>(
        "export-map",
        "Export a map for a client",
        ToolGroups.Export,
        """
        Turns a finished class map into a workbook of hectares and accuracies, polygons, and a report with a paragraph on the method.

        With validation points it gives the accuracy and estimated areas, and with districts the areas of each. In QGIS it also makes a print layout that you can edit, and its PDF.
        """
    )
{
    // What a model scored in its training is no validation of the finished map, so it is not handed on as one.
    private const string NotValidated = "The accuracy of this map has not been measured with validation points.";

    protected override string[] Keywords =>
        ["Excel", "PDF", "print layout", "deliver", "hectares by district", "publish", "methods"];

    protected override Result Run(Options options, Job job, Report report)
    {
        if ((options.Workbook ?? options.Polygons ?? options.Report) is null)
        {
            job.Warn("No file was asked for; give 'workbook', 'polygons' or 'report'.");
        }

        var plan = job.Plan();
        var reading = plan.Add(1, "Reading the map");
        var assessing = plan.Add(2, "Measuring the map");
        var measuringZones = plan.Add(options.Zones is null ? 0 : 2, "Measuring the districts");
        var tracing = plan.Add(options.Polygons is null ? 0 : 8, "Tracing the polygons");

        var map = ClassMap.Open(options.Input, reading.Begin(), isAssessed: options.Samples is not null);
        var zones = options.Zones is null
            ? null
            : new Zones(options.Zones, options.ZoneField, map.Grid, job.MessagesOnly());
        var assessment = options.Samples is null
            ? null
            : Assess.Measure(options.ForAssessing(), map, assessing.Begin()).Areas;
        var sizes = assessment?.Sizes ?? map.Measure(assessing.Begin());
        var estimates = assessment?.Weighted is null ? null : assessment;

        var maker = new ClientTables(map.Legend, sizes);
        List<ClientTable> tables = [maker.CountedAreas(hasEstimates: estimates is not null)];
        tables.AddRange(estimates is null ? [] : [maker.EstimatedAreas(estimates)]);
        ZoneAreas[]? byZone = null;
        if (zones is not null)
        {
            var counted = ZoneClasses.Of(zones, map, sizes.PixelAreas, measuringZones.Begin());
            byZone = estimates?.OfZones(zones, counted, job.MessagesOnly());
            tables.Add(maker.CountedByDistrict(zones, counted));
            tables.AddRange(byZone is null ? [] : [maker.EstimatedByDistrict(estimates!, byZone)]);
        }

        tables.AddRange(
            assessment is null
                ? []
                : [ClientTables.Accuracy(assessment), .. ClientTables.ErrorMatrix(assessment.Counted)]
        );
        string inDistricts = zones is null ? "" : " and in each district";
        job.Describe($"The area of each class was counted on the map{inDistricts}.");
        long? polygons = options.Polygons is null
            ? null
            : options.Outlines.Write(map, sizes.PixelAreas, options.Polygons, tracing.Begin());

        var result = new Result(
            options.Title ?? (map.Legend.Parts is null ? "Land cover" : "Land cover change"),
            $"{report.History().Subject}",
            assessment is null ? NotValidated : AreaReport.Headline(assessment),
            $"{options.Credits?.TrimEnd('.', ' ')}. Made with SidecarRs {ToolCatalogue.Version}.".TrimStart('.', ' '),
            report.History().Paragraph(),
            [
                .. map.Legend.InOrder.Select(entry => new LegendEntry(
                    entry.Item.Code,
                    entry.Item.Name,
                    entry.Item.Colour.ToString()
                )),
            ],
            assessment?.Areas
                ?? [.. map.Legend.Classes.Select((entry, label) => ClassArea.Of(entry, label, sizes, estimate: null))],
            byZone,
            zones?.NameField,
            polygons
        );
        if (options.Workbook is { } workbook)
        {
            WorkbookWriter.Write(workbook, [.. tables.Select(table => table.ToSheet()), About(result, report)]);
        }

        report.Title = result.Title;
        report.Add(part => [.. Front(result, map, part), .. tables.SelectMany(table => table.ToBlocks())]);
        return result;
    }

    private static Block[] Front(Result result, ClassMap map, Job job)
    {
        string crs = map.Grid.Crs is null ? "" : $"CRS: {map.Grid.Crs.Name}. ";
        var picture = new Picture(MapPicture.Of(map, job), map.Grid, crs + result.Credits)
        {
            Key = [.. map.Legend.InOrder.Select(entry => Cell.Of(entry.Item))],
        };
        return [new Paragraph(result.Accuracy), picture];
    }

    private static Sheet About(Result result, Report report)
    {
        (string Name, string Text)[] rows =
        [
            ("Title", result.Title),
            ("Imagery", result.Subject),
            ("Accuracy", result.Accuracy),
            .. report.Warnings().Select(warning => ("Warning", warning)),
            ("Method", result.Method),
            .. Reference.CitedIn(result.Method).Select(text => ("Reference", text)),
            ("Credits", result.Credits),
        ];
        return new Sheet(
            "About this map",
            ["Item", "Text"],
            rows.Select(row => (SheetCell[])[new(row.Name, IsBold: true), new(row.Text)])
        );
    }

    internal sealed record Options : ToolOptions
    {
        [Parameter("Class map", "The finished map.", Kind = Kind.Raster, ClassMap = true)]
        public required Source Input { get; init; }

        [Parameter(
            "Validation points",
            "Labelled points from \"Design a validation sample\", or other reference samples. Without them there is no accuracy, and no estimate.",
            Kind = Kind.VectorOrRaster
        )]
        public Source? Samples { get; init; }

        [Parameter(
            "Class field",
            "The field that holds each point's true class. By default the only one that can.",
            Parents = ["samples"]
        )]
        public Field ClassField { get; init; } = new("class-field", null);

        [Parameter(
            "Later class field",
            "For a from-to map: the points' class on the later date.",
            Parents = ["samples"],
            Advanced = true
        )]
        public Field? AfterField { get; init; }

        [Parameter(
            "How the points were drawn",
            "Points from \"Design a validation sample\" record this. For other samples, say it here.",
            Advanced = true
        )]
        public DesignChoice Design { get; init; }

        [Parameter(
            "Classes to merge",
            "Of the points, as they were merged for the map: 'cereal = wheat + barley'.",
            Advanced = true
        )]
        public string[] Merge { get; init; } = [];

        [Parameter("Districts", "Polygons, for each of which the areas are given too.", Kind = Kind.Vector)]
        public Source? Zones { get; init; }

        [Parameter(Common.ZoneFieldLabel, Common.ZoneFieldHelp, Parents = ["zones"])]
        public Field? ZoneField { get; init; }

        [Parameter("Title", "By default \"Land cover\". The scene and its date follow it.")]
        public string? Title { get; init; }

        [Parameter("Credits", "Your name, and the sources of the imagery and the districts.")]
        public string? Credits { get; init; }

        [Include]
        public PolygonOptions Outlines { get; init; } = new();

        [Parameter(
            "Workbook",
            "The areas and accuracies, for Excel.",
            Kind = Kind.FileOutput,
            Extensions = ["xlsx"],
            Suggested = true
        )]
        public Destination? Workbook { get; init; }

        [Parameter(
            "Polygons",
            "With the fields code, class, hectares and colour.",
            Kind = Kind.VectorOutput,
            Suggested = true
        )]
        public Destination? Polygons { get; init; }

        [Parameter(
            Common.ReportLabel,
            Common.ReportHelp,
            Kind = Kind.FileOutput,
            Extensions = ["html"],
            Suggested = true
        )]
        public Destination? Report { get; init; }

        public Assess.Options ForAssessing() =>
            new()
            {
                Input = Input,
                Samples = Samples!,
                ClassField = ClassField,
                AfterField = AfterField,
                Design = Design,
                Merge = Merge,
            };
    }

    internal sealed record LegendEntry(long Code, string Name, string Colour);

    /// <param name="Subject">This names the scene and its date.</param>
    /// <param name="Accuracy">This is a sentence.</param>
    /// <param name="Zones">These are the estimates for each district, if any could be made.</param>
    internal sealed record Result(
        string Title,
        string Subject,
        string Accuracy,
        string Credits,
        string Method,
        LegendEntry[] Legend,
        ClassArea[] Areas,
        ZoneAreas[]? Zones,
        string? ZoneField,
        long? PolygonCount
    );
}
