using SidecarRs.Methods.Accuracy;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Tests;

/// <summary>Seeded simulations of stratified samples from maps whose error matrices are known.</summary>
public class AreaIntervalTests(ITestOutputHelper output)
{
    private const int Draws = 1000;

    public static MatrixTheoryData<double, double, int> Maps =>
        new([0.002, 0.004, 0.01, 0.05, 0.2, 0.5], [0.6, 0.85, 0.97], [2, 6]);

    /// <param name="share">The class covers this share of the map and of the ground.</param>
    /// <param name="accuracy">This is its user's and its producer's accuracy.</param>
    [Theory]
    [MemberData(nameof(Maps))]
    public void TheIntervalHoldsTheTrueAreaAndIsNotMuchWiderThanOlofssons(double share, double accuracy, int classCount)
    {
        // Each of the other classes is half as large as the one before, and the points are as many as design-sample draws.
        double[] halves = [.. Enumerable.Range(1, classCount - 1).Select(step => Math.Pow(0.5, step))];
        double[] areas = [share, .. halves.Select(half => (1 - share) * half / halves.Sum())];
        long[] pixels = Array.ConvertAll(areas, area => (long)(1e8 * area));
        int[] sizes = SampleAllocation.Allocate(pixels, areas, size: 1275, floor: 50);
        SampledStratum[] strata = [.. areas.Zip(sizes, (area, size) => new SampledStratum(area, size))];
        double omitted = share * (1 - accuracy) / (1 - share);

        var random = new SeededRandom(seed: 1);
        var estimates = new List<Estimate>();
        for (int draw = 0; draw < Draws; draw++)
        {
            var points = new List<SurveyedPoint>();
            foreach (var (stratum, size) in sizes.Index())
            {
                for (int point = 0; point < size; point++)
                {
                    bool isOfTheClass = random.NextDouble() < (stratum == 0 ? accuracy : omitted);
                    points.Add(new SurveyedPoint(stratum, points.Count, stratum, isOfTheClass ? 0 : 1));
                }
            }

            estimates.Add(new StratifiedSample(points, strata).Total(point => point.Reference == 0));
        }

        double held = estimates.Count(one => one.Interval!.Low <= share && share <= one.Interval.High) / (double)Draws;
        double width = estimates.Average(one => one.Interval!.High - one.Interval.Low);
        double olofssons = estimates.Average(one => 2 * one.Margin!.Value);
        output.WriteLine(
            $"share {share}, accuracy {accuracy}, {classCount} classes: held {held:0.000}, width {width / olofssons:0.00}"
        );
        Assert.InRange(held, 0.92, 1);
        Assert.True(estimates.All(one => one.Interval!.Low >= 0));
        Assert.True(share < 0.2 || width <= 4 * olofssons / 3);
    }

    [Theory]
    [InlineData(30)]
    [InlineData(100)]
    [InlineData(1000)]
    public void RandomPointsSeldomSeemToLeaveAGap(int count)
    {
        var random = new SeededRandom(seed: 1);
        (int, int)[] Scattered(int points, int width) =>
            [.. Enumerable.Range(0, points).Select(_ => (random.Next(width), random.Next(1000)))];

        var map = Scattered(1000, width: 1000);
        int falseAlarms = Enumerable
            .Range(0, 100)
            .Count(_ => SampleCoverage.HasGaps(Scattered(count, 1000), map, count));
        Assert.InRange(falseAlarms, 0, 1);
        Assert.True(SampleCoverage.HasGaps(Scattered(count, width: 300), map, count));
    }
}
