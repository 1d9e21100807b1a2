using SidecarRs.Geo.ClassMaps;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Objects;
using SidecarRs.Geo.Samples;
using SidecarRs.Tools.Classes.Scoring;
using SidecarRs.Tools.Framework.Reporting;

namespace SidecarRs.Tools.Classes.Assessing;

internal sealed class Assess()
    : Tool<Assess.Options, Assess.Result>(
        "assess",
        "Assess a map's accuracy",
        ToolGroups.Accuracy,
        """
        Compares a class map with reference samples and gives the error matrix, accuracies and each class's area with its 95% interval, for the whole map and for each district.

        Use random points that played no part in making the map; "Design a validation sample" draws them. Classes are matched by name where both sides have names, and otherwise by code.
        """
    )
{
    protected override string[] Keywords =>
        [
            "confusion matrix",
            "error matrix",
            "kappa",
            "accuracy assessment",
            "validation",
            "area estimate",
            "producer",
            "user",
            "Olofsson",
            "hectares by district",
        ];

    protected override Result Run(Options options, Job job, Report report)
    {
        var plan = job.Plan();
        var readingTheMap = plan.Add(4, "Reading the map");
        var assessing = plan.Add(8);

        var map = ClassMap.Open(options.Input, readingTheMap.Begin(), isAssessed: true);
        var zones = options.Zones is null
            ? null
            : new Zones(options.Zones, options.ZoneField, map.Grid, job.MessagesOnly());
        var (areas, reference) = Measure(options, map, assessing.Begin());
        var byZone = zones is null
            ? null
            : areas.OfZones(
                zones,
                ZoneClasses.Of(zones, map, areas.Sizes.PixelAreas, job.MessagesOnly()),
                job.MessagesOnly()
            );
        if (zones?.MissTheRaster == true)
        {
            throw options.Zones!.Fault(
                $"no district of '{options.Zones.Name}' lies on the map; check that they cover the same place, and the CRS of both."
            );
        }

        Present(areas, byZone, reference, job, report);
        WriteTables(options, areas, byZone);
        return new Result(areas.Counted.ToResult(), areas.Areas, areas.Weighted)
        {
            Design = areas.Basis.Choice().Value,
            SkippedPoints = areas.Weighting?.SkippedCount ?? 0,
            Zones = byZone,
        };
    }

    /// <summary>Compares a map with the samples of these options.</summary>
    public static (AreaAssessment Areas, ReferenceSamples Reference) Measure(Options options, ClassMap map, Job job)
    {
        var plan = job.Plan();
        var readingSamples = plan.Add(3, "Reading samples");
        var comparing = plan.Add(1);
        var measuringAreas = plan.Add(2, "Measuring areas");

        var located = LocateReference(options, map, readingSamples.Begin());
        var classes = LegendUnion.Of(map.Legend, located.Legend, options.Samples.Parameter, job);
        var reference = ReferenceSamples.Select(located, options.ClassField, options.Design, [map], "the map", job);

        // Samples on nodata stay in the list, since they tell how many points their stratum has.
        int[] mapped = map.At(reference.AllPlaces, comparing.Begin());
        int[] onTheMap = Array.FindAll(reference.EachAlone, sample => mapped[sample] >= 0);
        reference.Samples.Keep(onTheMap, "on the map's nodata", "check that they lie in the mapped area", job);

        var sizes = map.Measure(measuringAreas.Begin());
        var weighting = SampleWeigher.Weigh(SampledMap.Of(reference, mapped, map.Legend, sizes), job);
        reference = reference.CheckedForLeak(weighting, [map], sizes, job);
        string method =
            $"'{options.Input.Name}' was compared with the samples of '{options.Samples.Name}', pixel by pixel.";
        var assessment = reference.Assess(mapped[..reference.Samples.Pixels.Length], classes, method);
        var areas = new AreaAssessment(assessment, mapped, sizes, weighting);
        if (weighting is not null && areas.Weighted is null)
        {
            job.Warn(
                "All points of some stratum are unlabelled, so areas cannot be estimated; label points of every stratum."
            );
        }

        job.Describe(AreaReport.Method(areas));
        return (areas, reference);
    }

    /// <summary>The log and the report lead with the same figure: by area if the design is known or stated, and otherwise by counting.</summary>
    private static void Present(
        AreaAssessment areas,
        ZoneAreas[]? zones,
        ReferenceSamples reference,
        Job job,
        Report report
    )
    {
        var counted = AccuracyReport.Blocks(
            areas.Counted,
            "Accuracy, by counting samples",
            hasChart: !areas.IsFitToPublish
        );
        List<Block> byArea = [.. AreaReport.Accuracy(areas.Weighted), .. AreaReport.AccuracyChart(areas)];
        if (areas.IsFitToPublish && areas.Weighted is { } weighted)
        {
            string bounds = weighted.Bounds is null ? "" : $" {AreaReport.DescribeBounds(weighted.Bounds)}";
            job.Log(
                $"Overall accuracy {Format.Share(weighted.OverallAccuracy, weighted.Interval)}, weighted by area.{bounds}"
            );
            job.Log($"By counting samples: {areas.Counted.Summary}");
            report.Add(() => [.. byArea, .. AreaReport.Areas(areas), .. AreaReport.Zones(zones), .. counted]);
        }
        else
        {
            job.Log(areas.Counted.Summary);
            report.Add(() => [.. counted, .. byArea, .. AreaReport.Areas(areas), .. AreaReport.Zones(zones)]);
        }

        if (!reference.AreSinglePoints && reference.Samples.Kind == SampleKind.Points && areas.Weighted is not null)
        {
            const string Clumped =
                "The points lie in clumps, and the counted figures allow for that. The figures by area take each point as drawn at random; if they were not, those intervals are too narrow.";
            job.Log(Clumped);
            byArea.Add(new Paragraph(Clumped));
        }
    }

    private static void WriteTables(Options options, AreaAssessment areas, ZoneAreas[]? zones)
    {
        if (options.Output is not null)
        {
            AssessmentTables.WriteClasses(options.Output, areas.Counted, areas);
        }

        if (options.Matrix is not null)
        {
            AssessmentTables.WriteMatrix(options.Matrix, areas.Counted);
        }

        if (options.ZoneTable is not null)
        {
            zones ??= [new ZoneAreas("whole map", (int)areas.Counted.Matrix.Total, areas.Areas)];
            AssessmentTables.WriteZones(options.ZoneTable, zones, areas.Basis);
        }
    }

    private static SamplePixels LocateReference(Options options, ClassMap map, Job job)
    {
        var source = new SampleSource(options.Samples, options.ClassField)
        {
            IsReference = true,
            MapLegend = map.Legend,
            Maps = [map],
            Merges = options.Merge,
        };
        if (
            map.Legend.Parts is null
            && ClassMerger.Apply(map.Legend, options.Merge, mayLack: true).Legend.Count < map.Legend.Count
        )
        {
            job.WarnFirst(
                "The classes of 'merge' are still apart on the map, and were merged only in the samples. So the figures are too low; merge them on the map first, with 'recode'."
            );
        }

        var reference = options.AfterField is null
            ? SampleLocator.Locate(source, map.Grid, job)
            : ChangeSamples.Locate(source, options.AfterField, map, job);
        bool isFromToMap = map.Legend.Parts is not null;
        if (isFromToMap && !reference.Legend.Names.Any(name => map.Legend.Find(name) >= 0))
        {
            throw new InputException(
                "after-field",
                $"'{options.Input.Name}' is a from-to map; give the samples' earlier class in 'class-field' and their later one here."
            );
        }

        return reference;
    }

    internal sealed record Options : ToolOptions
    {
        [Parameter("Class map", "The map to judge: a raster of class codes.", Kind = Kind.Raster, ClassMap = true)]
        public required Source Input { get; init; }

        [Parameter(
            "Reference samples",
            "Labelled points or polygons, or a raster of class codes.",
            Kind = Kind.VectorOrRaster
        )]
        public required Source Samples { get; init; }

        [Parameter(
            "Class field",
            "The field that holds each sample's true class. By default the only one that can. A raster of codes needs none.",
            Parents = ["samples"],
            Expected = true
        )]
        public Field ClassField { get; init; } = new("class-field", null);

        [Parameter(
            "Later class field",
            "For a from-to map: the samples' class on the later date. The class field is then the earlier one.",
            Parents = ["samples"]
        )]
        public Field? AfterField { get; init; }

        [Parameter(
            "How the samples were drawn",
            "Areas can be estimated only from random samples. Points from \"Design a validation sample\" record their design. For other samples, say how they were drawn."
        )]
        public DesignChoice Design { get; init; }

        [Parameter(
            "Districts",
            "Polygons, for each of which the areas are estimated too. Give all reference points, and do not filter them.",
            Kind = Kind.Vector
        )]
        public Source? Zones { get; init; }

        [Parameter(Common.ZoneFieldLabel, Common.ZoneFieldHelp, Parents = ["zones"])]
        public Field? ZoneField { get; init; }

        [Parameter(
            "Classes to merge",
            "Of the samples, as they were merged for the map: 'wheat + barley' or 'cereal = wheat + barley'.",
            Advanced = true
        )]
        public string[] Merge { get; init; } = [];

        [Parameter(
            "Table of the classes",
            "Each class's accuracies and area, with their intervals.",
            Kind = Kind.TableOutput
        )]
        public Destination? Output { get; init; }

        [Parameter(
            "Error matrix",
            "A row per mapped class, and a column per reference class.",
            Kind = Kind.TableOutput
        )]
        public Destination? Matrix { get; init; }

        [Parameter(
            "Table of the districts",
            "Each class's area in each district, with its interval. Without districts it has the whole map's.",
            Kind = Kind.TableOutput
        )]
        public Destination? ZoneTable { get; init; }

        [Parameter(
            Common.ReportLabel,
            Common.ReportHelp,
            Kind = Kind.FileOutput,
            Extensions = ["html"],
            Suggested = true
        )]
        public Destination? Report { get; init; }
    }

    internal sealed record Result(AccuracyResult? Accuracy, ClassArea[] Areas, WeightedAccuracy? AreaWeighted)
        : AssessedResult(Accuracy)
    {
        [Scalar("Overall accuracy, weighted by area")]
        public double? AreaWeightedAccuracy => AreaWeighted?.OverallAccuracy;

        /// <summary>It is "known", "stated", "assumed" or "none".</summary>
        public required string Design { get; init; }

        /// <summary>So many points were left without a label, or deleted, although later ones were labelled.</summary>
        public required int SkippedPoints { get; init; }

        public required ZoneAreas[]? Zones { get; init; }
    }
}
