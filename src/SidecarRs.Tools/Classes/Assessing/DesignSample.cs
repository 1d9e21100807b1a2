using SidecarRs.Geo.ClassMaps;
using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Samples;
using SidecarRs.Geo.Tiles;
using SidecarRs.Methods.Accuracy;
using SidecarRs.Methods.Numerics;
using SidecarRs.Tools.Framework.Reporting;

namespace SidecarRs.Tools.Classes.Assessing;

internal sealed class DesignSample()
    : Tool<DesignSample.Options, DesignSample.Result>(
        "design-sample",
        "Design a validation sample",
        ToolGroups.Samples,
        """
        Draws random points within each class of a map, as many as a wanted precision needs.

        Fill in each point's true class in the field 'reference', without looking at the map, and give the layer to "Assess a map's accuracy". The points are in random order, so any first part of them is a fair sample too.
        """
    )
{
    private const int MostPoints = 1_000_000;

    protected override string[] Keywords =>
        ["stratified random points", "accuracy assessment", "sampling design", "Olofsson"];

    protected override Result Run(Options options, Job job, Report report)
    {
        var plan = job.Plan();
        var reading = plan.Add(3, "Reading the map");
        var measuring = plan.Add(3);
        var drawing = plan.Add(4, "Drawing points");

        var map = ClassMap.Open(options.Input, reading.Begin());
        var sizes = map.Measure(measuring.Begin());
        var (pixels, hectares) = sizes;
        double[] areas = sizes.Areas;
        double[] weights = Array.ConvertAll(areas, area => area / areas.Sum());
        double[] accuracies = ExpectedAccuracies(options.ExpectedAccuracy, map.Legend);
        int size = options.Size ?? SampleAllocation.Size(weights, accuracies, options.StandardError);
        int floor = options.Size is null
            ? options.MinPerClass
            : SampleAllocation.AffordableFloor(pixels, size, options.MinPerClass);
        int[] counts = SampleAllocation.Allocate(pixels, size, floor);
        WarnOfShortfall(counts, pixels, floor, options, job);

        var points = new List<NewFeature>();
        foreach (var (label, drawn) in Draw(map, counts, options.Seed, drawing.Begin()).Index())
        {
            var entry = map.Legend.Classes[label];
            object?[] values = [null, entry.Name, entry.Code, entry.Code, weights[label], hectares?[label]];
            points.AddRange(
                drawn.Drawn.Select(pixel => new NewFeature([map.Grid.Centre(pixel.Column, pixel.Row)], values))
            );
        }

        NewFeature[] shuffled = [.. points];
        new SeededRandom(options.Seed).Shuffle(shuffled);
        GeoPackageWriter.Write(options.Output, map.Grid.Crs, SampleDesign.Fields, shuffled);

        var strata = new List<Stratum>();
        foreach (var (label, entry) in map.Legend.Classes.Index())
        {
            double error = SampleAllocation.StandardError([1], [accuracies[label]], [counts[label]]);
            strata.Add(
                new Stratum(entry.Code, entry.Name, weights[label], counts[label], counts[label] > 0 ? error : null)
            );
        }

        // The floor takes points from the large classes, so the precision can fall a little short of the wanted one.
        double overallError = SampleAllocation.StandardError(weights, accuracies, counts);
        var leastKnown = strata.MaxBy(stratum => stratum.ExpectedStandardError)!;
        job.Log(
            $"{Phrase.Count(points.Count, "point")}; overall accuracy should be known to ± {StratifiedSample.Z95 * overallError:0.0%} at 95%, "
                + $"and the user's accuracy of '{leastKnown.Name}', the least certain, to ± {StratifiedSample.Z95 * leastKnown.ExpectedStandardError:0.0%}."
        );
        return new Result(points.Count, overallError, [.. strata]);
    }

    private static void WarnOfShortfall(int[] counts, long[] pixels, int floor, Options options, Job job)
    {
        if (counts.Where((count, label) => count < Math.Min(2, pixels[label])).Any())
        {
            job.Warn(
                $"{options.Size:N0} points are too few to estimate areas, which needs two in each class; raise 'size'."
            );
        }
        else if (floor < options.MinPerClass)
        {
            job.Warn(
                $"{options.Size:N0} points do not allow {options.MinPerClass} a class, so the rarest classes get as few as {floor}; raise 'size' to judge those well."
            );
        }
    }

    private static double[] ExpectedAccuracies(double[] given, Legend legend)
    {
        if (given.Length == 1)
        {
            return [.. Enumerable.Repeat(given[0], legend.Count)];
        }

        if (given.Length != legend.Count)
        {
            throw new InputException(
                "expected-accuracy",
                $"there are {given.Length}; give one for all, or one for each of {Phrase.Quoted(legend.Names)}."
            );
        }

        return given;
    }

    /// <summary>A simple random sample of each class.</summary>
    private static PixelLottery[] Draw(ClassMap map, int[] counts, int seed, Job job)
    {
        var lotteries = Array.ConvertAll(counts, count => new PixelLottery(count, seed));
        TilePipeline.Run(
            map.TilingOn(map.Grid),
            job,
            () => map.OpenReader(map.Grid),
            (reader, tile) => reader.Read(tile),
            Offer
        );

        return lotteries;

        void Offer(Window tile, int[] labels)
        {
            for (int pixel = 0; pixel < labels.Length; pixel++)
            {
                if (labels[pixel] >= 0)
                {
                    lotteries[labels[pixel]].Offer(tile.X + (pixel % tile.Width), tile.Y + (pixel / tile.Width));
                }
            }
        }
    }

    internal sealed record Options : ToolOptions
    {
        [Parameter("Class map", "The finished map. Its classes are the strata.", Kind = Kind.Raster, ClassMap = true)]
        public required Source Input { get; init; }

        [Parameter(
            "Wanted standard error",
            "Of overall accuracy; 0.01 gives a 95% interval of about ± 2 points.",
            Minimum = 0.0005,
            Maximum = 0.2
        )]
        public double StandardError { get; init; } = 0.01;

        [Parameter(
            "Expected accuracy",
            "A guess at the user's accuracy: one for all classes, or one each in the order of their codes.",
            Minimum = 0.01,
            Maximum = 0.99
        )]
        public double[] ExpectedAccuracy { get; init; } = [0.85];

        [Parameter("Fewest points a class", "So that rare classes can be judged too.", Minimum = 2, Maximum = 1000)]
        public int MinPerClass { get; init; } = 50;

        [Parameter(
            "Number of points",
            "In place of the number that the standard error gives. It goes before the fewest points a class.",
            Minimum = 2,
            Maximum = MostPoints
        )]
        public int? Size { get; init; }

        [Parameter(Common.SeedLabel, Common.SeedHelp, Advanced = true, Minimum = 0)]
        public int Seed { get; init; } = Common.DefaultSeed;

        [Parameter(
            "Validation points",
            "With the empty field 'reference'. Keep the fields that begin with 'stratum': with them the points can judge any map of the area.",
            Kind = Kind.VectorOutput
        )]
        public required Destination Output { get; init; }
    }

    internal sealed record Stratum(long Code, string Name, double Weight, int Points, double? ExpectedStandardError);

    internal sealed record Result(
        [property: Scalar("Points")] int Points,
        [property: Scalar("Expected standard error")] double ExpectedStandardError,
        Stratum[] Strata
    );
}
