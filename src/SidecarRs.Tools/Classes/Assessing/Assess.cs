using SidecarRs.Geo.ClassMaps;
using SidecarRs.Geo.Legends;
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
        Compares a class map with reference samples and gives the error matrix, accuracies and each class's area with its 95% interval.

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
        ];

    protected override Result Run(Options options, Job job, Report report)
    {
        var plan = job.Plan();
        var readingTheMap = plan.Add(4, "Reading the map");
        var readingSamples = plan.Add(3, "Reading samples");
        var comparing = plan.Add(1);
        var measuringAreas = plan.Add(2, "Measuring areas");

        var map = ClassMap.Open(options.Input, readingTheMap.Begin(), isAssessed: true);
        var located = LocateReference(options, map, readingSamples.Begin());
        var classes = LegendUnion.Of(map.Legend, located.Legend, options.Samples.Parameter, job);
        var reference = ReferenceSamples.Select(located, options.ClassField, map.Seen, map.Grid, "the map", job);

        // Samples on nodata stay in the list, since they tell how many points their stratum has.
        int[] mapped = map.At(reference.Samples.Places, comparing.Begin());
        int[] onTheMap = [.. Enumerable.Range(0, mapped.Length).Where(sample => mapped[sample] >= 0)];
        reference.Samples.Keep(onTheMap, "on the map's nodata", "check that they lie in the mapped area", job);

        string method =
            $"'{options.Input.Name}' was compared with the samples of '{options.Samples.Name}', pixel by pixel.";
        var assessment = reference.Assess(mapped, classes, method);
        var areas = AreaAssessment.Of(assessment, reference, map, measuringAreas.Begin());
        Present(assessment, areas, reference, job, report);

        if (options.Output is not null)
        {
            AssessmentTables.WriteClasses(options.Output, assessment, areas);
        }

        if (options.Matrix is not null)
        {
            AssessmentTables.WriteMatrix(options.Matrix, assessment);
        }

        return new Result(assessment.ToResult(), areas.Areas, areas.Weighted);
    }

    /// <summary>The log and the report lead with the same figure: by area for random points, and otherwise by counting.</summary>
    private static void Present(
        Assessment assessment,
        AreaAssessment areas,
        ReferenceSamples reference,
        Job job,
        Report report
    )
    {
        var counted = AccuracyReport.Blocks(assessment, "Accuracy, by counting samples");
        var weighted = AreaReport.Accuracy(areas.Weighted);
        if (reference is { AreRandom: true, Independence.Holds: true } && areas.Weighted is { } byArea)
        {
            job.Log($"Overall accuracy {Format.Share(byArea.OverallAccuracy, byArea.Interval)}, weighted by area.");
            job.Log($"By counting samples: {assessment.Summary}");
            report.Add(() => [.. weighted, .. AreaReport.Areas(areas.Areas), .. counted]);
            return;
        }

        job.Log(assessment.Summary);
        List<Block> caveats = [];
        if (!reference.AreRandom && reference.Samples.Kind == SampleKind.Points)
        {
            const string Clumped =
                "The points lie in clumps, and the counted figures allow for that. The figures by area take each point as drawn at random; if they were not, those intervals are too narrow.";
            job.Log(Clumped);
            caveats.Add(new Paragraph(Clumped));
        }
        else if (!reference.AreRandom)
        {
            job.Warn(
                "The samples are polygons or a raster, not random points, so the estimated areas may be biased and their intervals are too narrow; use design-sample for figures to publish."
            );
        }

        report.Add(() => [.. counted, .. weighted, .. caveats, .. AreaReport.Areas(areas.Areas)]);
    }

    private static SamplePixels LocateReference(Options options, ClassMap map, Job job)
    {
        var source = new SampleSource(options.Samples, options.ClassField)
        {
            IsReference = true,
            MapLegend = map.Legend,
            Merges = options.Merge,
        };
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
    }
}
