using SidecarRs.Geo.ClassMaps;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Samples;
using SidecarRs.Methods.Accuracy;
using SidecarRs.Methods.Classifiers;
using SidecarRs.Tools.Classes.Scoring;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Mapping.ClassMaps;

namespace SidecarRs.Tools.Classes.Assessing;

internal sealed class CompareMaps()
    : Tool<CompareMaps.Options, CompareMaps.Result>(
        "compare-maps",
        "Compare two maps",
        ToolGroups.Accuracy,
        """
        Tests whether one map is really more accurate than another on the same samples, and shows where the two disagree.
        The test counts a polygon or a clump of points as one piece of evidence. Points from "Design a validation sample" count by the ground that they stand for, whichever map they were drawn on.
        """
    )
{
    protected override string[] Keywords => ["McNemar", "significance", "agreement", "accuracy assessment"];

    protected override Result Run(Options options, Job job, Report report)
    {
        var plan = job.Plan();
        var readingMaps = plan.Add(6, "Reading the maps");
        var comparing = plan.Add(8, "Comparing");
        var readingSamples = plan.Add(2, "Reading samples");
        var samplingFirst = plan.Add(1);
        var samplingSecond = plan.Add(1);
        var weighing = plan.Add(2);

        var maps = MapPair.Open(options.Input, options.Other, readingMaps.Begin(), areAssessed: true);
        var disagreement = Disagreement.Of(maps, options.Output, comparing.Begin());
        var source = new SampleSource(options.Samples, options.ClassField)
        {
            IsReference = true,
            MapLegend = maps.Classes,
        };
        var located = SampleLocator.Locate(source, maps.First.Grid, readingSamples.Begin());
        var classes = LegendUnion.Of(maps.Classes, located.Legend, options.Samples.Parameter, job);
        var reference = ReferenceSamples.Select(
            located,
            options.ClassField,
            maps.Seen,
            maps.First.Grid,
            "one of the maps",
            job
        );

        int[] inFirst = maps.First.At(reference.Samples.Places, samplingFirst.Begin());
        int[] inSecond = maps.Second.At(reference.Samples.Places, samplingSecond.Begin(), maps.First.Grid);
        bool IsOnBoth(int sample) => inFirst[sample] >= 0 && inSecond[sample] >= 0;
        int[] onBoth = [.. reference.EachAlone.Where(IsOnBoth)];
        reference.Samples.Keep(onBoth, "on the nodata of a map", "check that they lie in both maps", job);

        Assessment AssessMap(Func<int, int> labelOf, Source map)
        {
            int[] mapped = Array.ConvertAll(reference.EachAlone, sample =>
                IsOnBoth(sample) ? labelOf(sample) : Classifier.NoLabel
            );
            return reference.Assess(mapped, classes, $"'{map.Name}' on the samples that both maps cover.");
        }

        var first = AssessMap(sample => inFirst[sample], options.Input);
        var second = AssessMap(sample => maps.OfSecond[inSecond[sample]], options.Other);
        var sample = Weigh(reference, maps, inFirst, inSecond, weighing.Begin())?.ToSample(reference.Groups);
        var comparison = MapComparison.Of(first, second, reference, sample);
        if (!reference.AreRandom)
        {
            job.Warn(
                $"The samples are not independent points, so McNemar's p is too small; go by the verdict and the interval, in which each {reference.Samples.Grouping} counts as one."
            );
        }

        string verdict = comparison.Describe(options.Input.Name, options.Other.Name);
        job.Log(verdict);
        report.Add(part =>
            [
                new Heading("Verdict"),
                new Paragraph(verdict),
                .. disagreement.Map is null ? [] : MapReport.Blocks(disagreement.Map, part),
                .. AreaReport.Accuracy(comparison.FirstByArea, "The first map, weighted by area"),
                .. AreaReport.Accuracy(comparison.SecondByArea, "The second map, weighted by area"),
                .. AccuracyReport.Blocks(first, "The first map"),
                .. AccuracyReport.Blocks(second, "The second map"),
            ]
        );
        return new Result(
            comparison.P,
            comparison.HasWinner,
            verdict,
            comparison.OnlyFirst,
            comparison.OnlySecond,
            comparison.Lead.Value,
            comparison.Lead.Interval,
            disagreement.Share,
            first.ToResult(),
            second.ToResult(),
            comparison.FirstByArea,
            comparison.SecondByArea
        );
    }

    /// <summary>Finds the samples' weights. It gives null if they count alike, or if a design's weights cannot be had.</summary>
    private static Weighting? Weigh(ReferenceSamples reference, MapPair maps, int[] inFirst, int[] inSecond, Job job)
    {
        if (reference.Design is null)
        {
            return null;
        }

        if (reference.Design.Strata.Count > 0)
        {
            return Weighting.OfDesign(reference, job);
        }

        // A layer that records only each point's class may have been drawn on one of these two maps.
        foreach (var (map, mapped) in new[] { (maps.First, inFirst), (maps.Second, inSecond) })
        {
            if (reference.WereDrawnOn(map, mapped))
            {
                return Weighting.OfMapClasses(mapped, map.Measure(job).Areas, map.Legend, job);
            }
        }

        return null;
    }

    internal sealed record Options : ToolOptions
    {
        [Parameter(
            "First map",
            "A raster of class codes. Its grid is the result's.",
            Kind = Kind.Raster,
            ClassMap = true
        )]
        public required Source Input { get; init; }

        [Parameter(
            "Second map",
            "Classes are matched by name where both maps have names, otherwise by code.",
            Kind = Kind.Raster,
            ClassMap = true
        )]
        public required Source Other { get; init; }

        [Parameter(
            "Reference samples",
            "Labelled points or polygons, or a raster of class codes, that neither map was made from.",
            Kind = Kind.VectorOrRaster
        )]
        public required Source Samples { get; init; }

        [Parameter(
            "Class field",
            "The field that holds each sample's true class. A raster of codes needs none.",
            Parents = ["samples"],
            Expected = true
        )]
        public Field ClassField { get; init; } = new("class-field", null);

        [Parameter(
            Common.SeedLabel,
            "It changes nothing here, since the test draws no random numbers.",
            Advanced = true,
            Minimum = 0
        )]
        public int Seed { get; init; } = Common.DefaultSeed;

        [Parameter("Disagreement", "1 where the maps differ, otherwise 0.", Kind = Kind.RasterOutput, Suggested = true)]
        public Destination? Output { get; init; }

        [Parameter(
            Common.ReportLabel,
            Common.ReportHelp,
            Kind = Kind.FileOutput,
            Extensions = ["html"],
            Suggested = true
        )]
        public Destination? Report { get; init; }
    }

    /// <param name="Difference">The first map's overall accuracy less the second's.</param>
    internal sealed record Result(
        [property: Scalar("McNemar's p")] double PValue,
        bool Significant,
        string Verdict,
        int OnlyFirstRight,
        int OnlySecondRight,
        [property: Scalar("Lead of the first map")] double Difference,
        Interval? DifferenceCi95,
        [property: Scalar("Share of disagreement")] double Disagreement,
        AccuracyResult AccuracyFirst,
        AccuracyResult AccuracySecond,
        WeightedAccuracy? AreaWeightedFirst,
        WeightedAccuracy? AreaWeightedSecond
    );
}
