using SidecarRs.Geo.ClassMaps;
using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Projections;
using SidecarRs.Geo.Samples;
using SidecarRs.Geo.Tiles;
using SidecarRs.Methods.Accuracy;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Splits;
using SidecarRs.Tools.Framework.Reporting;

namespace SidecarRs.Tools.Classes.Assessing;

internal sealed class DesignSample()
    : Tool<DesignSample.Options, DesignSample.Result>(
        "design-sample",
        "Design a validation sample",
        ToolGroups.Samples,
        """
        Draws random points within each class of a map, as many as a wanted precision needs: of the overall accuracy, or of one class's area.

        Fill in each point's true class in the field 'reference', without looking at the map, and give the layer to "Assess a map's accuracy". Work from the first point on: they are in random order, so any first part of them is a fair sample too. Leave a hard point empty, and do not delete it.
        """
    )
{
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
        double[] areas = sizes.Areas;
        double[] weights = Array.ConvertAll(areas, area => area / areas.Sum());
        double[] accuracies = ExpectedAccuracies(options.ExpectedAccuracy, map.Legend);
        var target = options.TargetClass is null
            ? null
            : TargetClass.Find(options.TargetClass, map.Legend, weights, accuracies);
        int[] counts = Allocate(sizes.Pixels, weights, accuracies, target, options, job);

        var lotteries = Draw(map, counts, sizes.PixelAreas, options.Seed, drawing.Begin());
        if (RepeatTheTraining(lotteries, map, sizes, options.Input))
        {
            job.Log(
                "With this seed the points would lie on the map's training samples, as an earlier design's did. So they were drawn anew."
            );
            lotteries = Draw(
                map,
                counts,
                sizes.PixelAreas,
                new SeededRandom(options.Seed, stream: map.Seen.ToText().Length).Next(int.MaxValue),
                job.MessagesOnly()
            );
        }

        var points = ToPoints(lotteries, map, sizes, options.Seed);
        GeoPackageWriter.Write(options.Output, map.Grid.Crs, LayerPoint.Fields, points);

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
            $"{Phrase.Count(points.Length, "point")}; overall accuracy should be known to ± {StratifiedSample.Z95 * overallError:0.0%} at 95%, "
                + $"and the user's accuracy of '{leastKnown.Name}', the least certain, to ± {StratifiedSample.Z95 * leastKnown.ExpectedStandardError:0.0%}."
        );
        double? areaMargin = target?.RelativeMargin(weights, counts);
        if (target is not null)
        {
            job.Log(
                $"The area of '{target.Name}' should be known to ± {areaMargin:0.#%} of itself, if the map is as accurate as expected."
            );
        }

        return new Result(points.Length, overallError, [.. strata], areaMargin);
    }

    private static int[] Allocate(
        long[] pixels,
        double[] weights,
        double[] accuracies,
        TargetClass? target,
        Options options,
        Job job
    )
    {
        int size = options.Size
            ?? target?.SampleSize(weights, options.AreaMargin)
            ?? SampleAllocation.Size(weights, accuracies, options.StandardError);
        if (size > SampleDesign.MostPoints)
        {
            throw new InputException(
                "area-margin",
                $"it would need more than {SampleDesign.MostPoints:N0} points, because the class is so rare; raise it, or give 'size'."
            );
        }

        int floor = options.Size is null
            ? options.MinPerClass
            : SampleAllocation.AffordableFloor(pixels, size, options.MinPerClass);
        double[] proportions = target is null ? weights : SampleAllocation.Optimal(weights, target.Shares);
        int[] counts = SampleAllocation.Allocate(pixels, proportions, size, floor);

        // The floors must not take the points that the wanted precision needs.
        if (target is not null && options.Size is null)
        {
            int[] optimal = SampleAllocation.Allocate(pixels, proportions, size, floor: 0);
            counts = [.. counts.Zip(optimal, Math.Max)];
        }

        WarnOfShortfall(counts, pixels, floor, options, job);
        return counts;
    }

    /// <summary>Puts the points in random order, and gives each the values of <see cref="LayerPoint.Fields"/>.</summary>
    private static NewFeature[] ToPoints(PixelLottery[] lotteries, ClassMap map, ClassSizes sizes, int seed)
    {
        (int Label, (int Column, int Row) Pixel)[] drawn =
        [
            .. lotteries.SelectMany((lottery, label) => lottery.Drawn.Select(pixel => (label, pixel))),
        ];
        new SeededRandom(seed).Shuffle(drawn);

        double[] areas = sizes.Areas;
        double total = areas.Sum();
        var points = new NewFeature[drawn.Length];
        foreach (var (index, (label, pixel)) in drawn.Index())
        {
            var entry = map.Legend.Classes[label];
            double? hectares = sizes.Hectares?[label];
            int size = lotteries[label].Count;
            object?[] stratum = [entry.Code, areas[label] / total, hectares, size, hectares / size];
            object?[] values = [null, entry.Name, entry.Code, .. stratum, index + 1];
            points[index] = new NewFeature([map.Grid.Centre(pixel.Column, pixel.Row)], values);
        }

        return points;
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

    /// <summary>Draws a simple random sample of each class's area. In Web Mercator or in degrees, larger pixels are drawn more often.</summary>
    private static PixelLottery[] Draw(ClassMap map, int[] counts, PixelAreas? areas, int seed, Job job)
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
                if (labels[pixel] < 0)
                {
                    continue;
                }

                var (column, row) = tile.PixelAt(pixel);
                if (areas is { OfEveryPixel: null })
                {
                    lotteries[labels[pixel]].Offer(column, row, areas.At((column, row)));
                }
                else
                {
                    lotteries[labels[pixel]].Offer(column, row);
                }
            }
        }
    }

    /// <summary>One seed gives a pixel the same chance on any map, so it would draw the points of an earlier design again.</summary>
    private static bool RepeatTheTraining(PixelLottery[] lotteries, ClassMap map, ClassSizes sizes, Source source)
    {
        if (map.Seen.IsEmpty)
        {
            return false;
        }

        // A rare class has more points than its area explains, and often more training ground too. So each point counts by its area.
        (int Column, int Row)[] places = [.. lotteries.SelectMany(lottery => lottery.Drawn)];
        double[] weights =
        [
            .. lotteries.SelectMany(
                (lottery, label) => Enumerable.Repeat(sizes.Areas[label] / lottery.Count, lottery.Count)
            ),
        ];
        bool[] IsSeen((int Column, int Row)[] pixels) => Footprints.Find(map.Seen, map.Grid, pixels, source);

        return new DesignWeights(weights, SkippedShare: 0).AreSeenTooOften(IsSeen(places), IsSeen(sizes.SpreadPixels));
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
            "Class whose area matters most",
            "Its name or code. The points are then placed to estimate that class's area, in place of the overall accuracy."
        )]
        public string? TargetClass { get; init; }

        [Parameter(
            "Wanted margin of that area",
            "Half the width of its 95% interval, as a share of the area; 0.2 gives about ± 20%.",
            Minimum = 0.005,
            Maximum = 1
        )]
        public double AreaMargin { get; init; } = 0.2;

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
            Maximum = SampleDesign.MostPoints
        )]
        public int? Size { get; init; }

        [Parameter(Common.SeedLabel, Common.SeedHelp, Advanced = true, Minimum = 0)]
        public int Seed { get; init; } = Common.DefaultSeed;

        [Parameter(
            "Validation points",
            "With the empty field 'reference'. Keep all other fields: with them the points can test any map of the area, or of a part of it.",
            Kind = Kind.VectorOutput
        )]
        public required Destination Output { get; init; }
    }

    internal sealed record Stratum(long Code, string Name, double Weight, int Points, double? ExpectedStandardError);

    internal sealed record Result(
        [property: Scalar("Points")] int Points,
        [property: Scalar("Expected standard error")] double ExpectedStandardError,
        Stratum[] Strata,
        double? ExpectedAreaMargin
    );
}
