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
            Maps = [maps.First, maps.Second],
        };

        // On the coarser map's grid, the finer map would be read away from the samples, and seem worse than it is.
        bool secondIsFiner = maps.Second.Grid.IsFinerThan(maps.First.Grid);
        var (finer, coarser) = secondIsFiner ? (maps.Second, maps.First) : (maps.First, maps.Second);
        var located = SampleLocator.Locate(source, finer.Grid, readingSamples.Begin());
        var classes = LegendUnion.Of(maps.Classes, located.Legend, options.Samples.Parameter, job);
        ClassMap[] both = [finer, coarser];
        var reference = ReferenceSamples.Select(
            located,
            options.ClassField,
            DesignChoice.Auto,
            both,
            "one of the maps",
            job
        );

        int[] inFiner = finer.At(reference.AllPlaces, samplingFirst.Begin());
        int[] inCoarser = reference.LabelsOnOtherGrid(coarser, finer.Grid, samplingSecond.Begin());
        var (inFirst, inSecond) = secondIsFiner ? (inCoarser, inFiner) : (inFiner, inCoarser);
        bool IsOnBoth(int index) => inFirst[index] >= 0 && inSecond[index] >= 0;
        int[] onBoth = Array.FindAll(reference.EachAlone, IsOnBoth);
        reference.Samples.Keep(onBoth, "on the nodata of a map", "check that they lie in both maps", job);

        Weighting? weighting = null;
        if (reference.AreDesigned)
        {
            var sizes = finer.Measure(weighing.Begin());
            weighting = Weigh(SampledMap.Of(reference, inFiner, finer.Legend, sizes), coarser, inCoarser, job);
            reference = reference.CheckedForLeak(weighting, both, sizes, job);
        }

        ComparedMap Compared(Func<int, int> labelOf, Source map)
        {
            int[] mapped = [.. inFirst.Select((_, index) => IsOnBoth(index) ? labelOf(index) : Classifier.NoLabel)];
            string method = $"'{map.Name}' on the samples that both maps cover.";
            var counted = reference.Assess(mapped[..reference.Samples.Pixels.Length], classes, method);
            return new ComparedMap(counted, mapped, weighting);
        }

        var first = Compared(index => inFirst[index], options.Input);
        var second = Compared(index => maps.OfSecond[inSecond[index]], options.Other);
        var comparison = MapComparison.Of(first, second, reference, secondIsFiner ? 1 : disagreement.Share);
        string verdict = comparison.Describe(options.Input.Name, options.Other.Name);
        job.Log(verdict);
        report.Add(part =>
            [
                new Heading("Verdict"),
                new Paragraph(verdict),
                .. disagreement.Map is null ? [] : MapReport.Blocks(disagreement.Map, part),
                .. AreaReport.Accuracy(first.ByArea, "The first map, weighted by area"),
                .. AreaReport.Accuracy(second.ByArea, "The second map, weighted by area"),
                .. AccuracyReport.Blocks(first.Counted, "The first map"),
                .. AccuracyReport.Blocks(second.Counted, "The second map"),
            ]
        );
        return new Result(
            comparison.Lead.P,
            comparison.HasWinner,
            verdict,
            comparison.OnlyFirst,
            comparison.OnlySecond,
            comparison.Lead.Value,
            comparison.Lead.Interval,
            disagreement.Share,
            first.Counted.ToResult(),
            second.Counted.ToResult(),
            first.ByArea,
            second.ByArea
        );
    }

    /// <summary>A layer that records only each point's class may have been drawn on either map.</summary>
    private static Weighting? Weigh(SampledMap first, ClassMap second, int[] inSecond, Job job)
    {
        var reference = first.Reference;
        if (reference.LayerPoints.Any(point => point.Stratum is not null) || SampleWeigher.WereDrawnOn(first))
        {
            return SampleWeigher.Weigh(first, job);
        }

        // The points' places are on the first map's grid.
        var sizes = second.Measure(job.Silent()) with { PixelAreas = null, SpreadPixels = first.Sizes.SpreadPixels };
        return SampleWeigher.Weigh(SampledMap.Of(reference, inSecond, second.Legend, sizes), job);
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

    /// <param name="PValue">This comes from the paired test over the groups. For single points of equal weight it is McNemar's.</param>
    /// <param name="Difference">The first map's overall accuracy less the second's.</param>
    internal sealed record Result(
        [property: Scalar("p of the paired test")] double PValue,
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
