using System.Text.Json.Serialization;
using SidecarRs.Geo.ClassMaps;
using SidecarRs.Geo.Images;
using SidecarRs.Geo.Objects;
using SidecarRs.Geo.Projections;
using SidecarRs.Geo.Tables;
using SidecarRs.Methods.Numerics;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Inputs;

namespace SidecarRs.Tools.Export;

using FiguresByName = System.Collections.Generic.Dictionary<string, double?>;

internal sealed class ZoneStatistics()
    : Tool<ZoneStatistics.Options, ZoneStatistics.Result>(
        "zone-statistics",
        "Statistics by district or parcel",
        ToolGroups.Export,
        """
        Gives each district or parcel a row: the hectares of each class of a map, or the mean, median and standard deviation of each band and date of an image.

        A pixel counts by the share of it that the zone covers. The hectares are counted on the map, with all its errors; "Export a map" also estimates them from validation points.
        """
    )
{
    internal enum Content
    {
        [Choice("auto", "As the raster suggests")]
        Auto,

        [Choice("classes", "Hectares of each class")]
        Classes,

        [Choice("values", "Mean, median and deviation")]
        Values,
    }

    // A result must fit in one message. The table has all zones.
    private const int MostListedFigures = 60_000;

    // One band with no more different whole numbers than this is taken for classes.
    private const int MostGuessedClasses = 30;

    protected override string[] Keywords =>
        ["zonal statistics", "zonal histogram", "tabulate area", "hectares", "fields", "time series", "Excel"];

    protected override Result Run(Options options, Job job, Report report)
    {
        var plan = job.Plan();
        var reading = plan.Add(2, "Reading the zones");
        var measuring = plan.Add(6, "Measuring");
        var writing = plan.Add(2, "Writing the table");

        bool areClasses = HoldsClasses(options, reading.Begin());
        var table = areClasses ? OfClasses(options, measuring.Begin()) : OfValues(options, measuring.Begin());
        var zones = table.Zones;
        int count = zones.Names.Length;
        List<string> header = ["zone", "id"];
        foreach (string column in table.Columns)
        {
            header.Add(FieldNames.Unused(column, header));
        }

        writing.Begin();
        bool withPolygons = options.Output.Extension == ".gpkg";
        var rows = Enumerable
            .Range(0, count)
            .Select(zone => zones.Row(zone, table.Cells(zone).Cast<object?>(), withPolygons));
        Table.Write(options.Output, [.. header], zones.Grid.Crs, rows);

        int listed = Math.Clamp(MostListedFigures / header.Count, 1, count);
        if (listed < count)
        {
            job.Log($"The result lists the first {listed:N0} zones, and the table has all {count:N0}.");
        }

        return new Result([.. Enumerable.Range(0, listed).Select(table.Result)], count);
    }

    private static bool HoldsClasses(Options options, Job job)
    {
        if (options.Statistics == Content.Classes && options.Images.Input.Length > 1)
        {
            throw new InputException(
                "input",
                "classes are measured on one map; join its tiles with 'mosaic', or run the tool for each date."
            );
        }

        if (options.Statistics != Content.Auto)
        {
            return options.Statistics == Content.Classes;
        }

        var images = options.Images.Open(job.Silent());
        bool isOneFile = options.Images.Input.Length == 1 && images.Images is [{ IsProduct: false, Bands: [_] }];
        if (images.WithLegends.FirstOrDefault() is { } map)
        {
            return isOneFile
                ? true
                : throw map.Fault(
                    $"'{map.Name}' is a class map, whose codes have no mean; give it alone, or set 'statistics' to values."
                );
        }

        if (!isOneFile || !images.HoldsFewWholeNumbers(MostGuessedClasses, job))
        {
            return false;
        }

        job.Guess(
            $"'{options.Images.Input[0].Name}' holds few whole numbers, so they were taken as classes; for their mean, set 'statistics' to values."
        );
        return true;
    }

    private static ZoneTable OfClasses(Options options, Job job)
    {
        var source = options.Images.Input[0];
        var map = ClassMap.Open(source, job.Step(0, 3), nodata: options.Images.Reading.Nodata);
        var zones = new Zones(options.Zones, options.ZoneField, map.Grid, job.Step(1, 3));
        var areas = PixelAreas.Of(map.Grid, source, job);
        job.Describe(
            "The area of each class was counted in each zone, with each pixel weighted by the share of it in the zone."
        );
        var found = ZoneClasses.Of(zones, map, areas, job.Step(2, 3));

        int[] order = [.. map.Legend.InOrder.Select(entry => entry.Index)];
        string[] names = Distinct(map.Legend.Names.Gather(order));
        double?[] AreasOf(int zone) =>
            Array.ConvertAll(order, label => (double?)Rounded((found[zone].Hectares ?? found[zone].Pixels)[label]));
        ZoneResult ResultOf(int zone)
        {
            var figures = ByName(names, AreasOf(zone));
            var result = new ZoneResult(zones.Names[zone]) { Cover = Rounded(found[zone].Cover) };
            return areas is null ? result with { Pixels = figures } : result with { Hectares = figures };
        }

        string unit = areas is null ? "pixels" : "ha";
        return new ZoneTable(
            zones,
            [.. names.Append("total").Select(name => $"{name} ({unit})"), "cover"],
            zone =>
                [
                    .. AreasOf(zone),
                    Rounded((found[zone].Hectares ?? found[zone].Pixels).Sum()),
                    Rounded(found[zone].Cover),
                ],
            ResultOf
        );
    }

    private static ZoneTable OfValues(Options options, Job job)
    {
        var images = (options.Images with { Reading = options.Images.Reading.MaskingClouds() }).Open(job.Step(0, 4));
        if (images.AllBands.Times.Count > 1 || images.Images.Any(image => image.IsProduct))
        {
            images = new CloudMasking { Margin = CloudMasking.UsualMargin }.Apply(images, job);
        }

        // Each band's dates follow each other, so that its curve is one stretch of the row.
        var all = options.Images.Bands.Length > 0 ? images.UsableBands(options.Images.Bands, job) : images.AllBands;
        var curves = all
            .Features.GroupBy(band => band.Variable)
            .SelectMany(band => band.OrderBy(one => one.Steps.FirstOrDefault()));
        var bands = all with { Features = [.. curves] };
        var zones = new Zones(options.Zones, options.ZoneField, images.Grid, job.Step(1, 4));
        job.Describe(
            "The mean, median and standard deviation were taken in each zone, with each pixel weighted by the share of it in the zone."
        );
        var found = ZoneValues.Of(zones, images.BindOwn(bands), job.Step(1, 2));

        string[] names = Distinct(bands.Names);
        double?[] Of(int zone, Func<Methods.Statistics.ValueSummary, double> figure) =>
            Array.ConvertAll(found[zone].Bands, band => band.Weight > 0 ? Rounded(figure(band)) : (double?)null);
        double?[][] FiguresOf(int zone) =>
            [
                Of(zone, band => band.Mean),
                Of(zone, band => band.Median),
                Of(zone, band => band.Deviation),
                Array.ConvertAll(found[zone].Covers, cover => (double?)Rounded(cover)),
            ];
        ZoneResult ResultOf(int zone)
        {
            var figures = Array.ConvertAll(FiguresOf(zone), own => ByName(names, own));
            return new ZoneResult(zones.Names[zone])
            {
                Mean = figures[0],
                Median = figures[1],
                Deviation = figures[2],
                Covers = figures[3],
            };
        }

        string[] statistics = ["mean", "median", "deviation", "cover"];
        return new ZoneTable(
            zones,
            [.. statistics.SelectMany(statistic => names.Select(name => $"{statistic} {name}"))],
            zone => [.. FiguresOf(zone).SelectMany(own => own)],
            ResultOf
        );
    }

    /// <summary>Shares of pixels are exact to about seven digits.</summary>
    private static double Rounded(double value) => double.Parse($"{value:G7}");

    private static FiguresByName ByName(string[] names, double?[] values) => names.Zip(values).ToDictionary();

    private static string[] Distinct(string[] names)
    {
        var distinct = new List<string>();
        Array.ForEach(names, name => distinct.Add(FieldNames.Unused(name, distinct)));
        return [.. distinct];
    }

    private sealed record ZoneTable(
        Zones Zones,
        string[] Columns,
        Func<int, double?[]> Cells,
        Func<int, ZoneResult> Result
    );

    internal sealed record Options : ToolOptions
    {
        [Include(
            Requiring = [nameof(ImageOptions.Input)],
            Without = [nameof(ImageOptions.Features), nameof(ImageOptions.Mask), nameof(ImageOptions.Extent)]
        )]
        public ImageOptions Images { get; init; } = new();

        [Parameter("Districts or parcels", "Polygons, in any CRS.", Kind = Kind.Vector)]
        public required Source Zones { get; init; }

        [Parameter(Common.ZoneFieldLabel, Common.ZoneFieldHelp, Parents = ["zones"])]
        public Field? ZoneField { get; init; }

        [Parameter(
            "What to measure",
            "By default a class map gives hectares, and an image the statistics of its values."
        )]
        public Content Statistics { get; init; }

        [Parameter(
            "Table of the zones",
            "A row for each zone. Its cover is the share of it that has data. A GeoPackage has the polygons too.",
            Kind = Kind.TableOutput
        )]
        public required Destination Output { get; init; }
    }

    /// <summary>It has the figures of a class map or those of an image, by the names of the classes or bands.</summary>
    internal sealed record ZoneResult(string Name)
    {
        [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
        public FiguresByName? Hectares { get; init; }

        [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
        public FiguresByName? Pixels { get; init; }

        [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
        public double? Cover { get; init; }

        [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
        public FiguresByName? Mean { get; init; }

        [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
        public FiguresByName? Median { get; init; }

        [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
        public FiguresByName? Deviation { get; init; }

        [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
        public FiguresByName? Covers { get; init; }
    }

    internal sealed record Result(ZoneResult[] Zones, [property: Scalar("Number of zones")] int ZoneCount);
}
