using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Methods.Accuracy;

/// <summary>Tells whether random points cover a whole map, or only a part such as one district.</summary>
public static class SampleCoverage
{
    private const int MostProbes = 1000;
    private const int MostPoints = 2000;

    // Ground that should hold this many points is empty by chance about once in 8,000 times.
    private const double PointsInAGap = 9;

    // Chance leaves some small gaps in any sample.
    private const double LargestUsualShare = 0.1;

    /// <summary>Tells whether the points leave gaps that chance cannot explain.</summary>
    /// <param name="mapPixels">These are spread evenly over the map.</param>
    /// <param name="expectedPoints">The map would hold so many points if all of it were sampled as thinly as its thinnest stratum.</param>
    public static bool HasGaps((int Column, int Row)[] points, (int Column, int Row)[] mapPixels, double expectedPoints)
    {
        var probes = Array.ConvertAll(Drawn(mapPixels, MostProbes), AsPlace);
        var places = Array.ConvertAll(Drawn(points, MostPoints), AsPlace);

        // The probes measure areas, so more points than probes would show gaps that are not there.
        double expected = Math.Min(expectedPoints * places.Length / points.Length, probes.Length / 4.0);

        bool LiesInAGap((double X, double Y) probe)
        {
            double toNearestPoint = places.Min(place => Spacing.SquaredDistance(probe, place));
            int probesInEmptyCircle = probes.Count(other => Spacing.SquaredDistance(probe, other) < toNearestPoint);
            return expected * probesInEmptyCircle / probes.Length > PointsInAGap;
        }

        return probes.Count(LiesInAGap) > LargestUsualShare * probes.Length;
    }

    private static (double X, double Y) AsPlace((int Column, int Row) pixel) => (pixel.Column, pixel.Row);

    private static (int Column, int Row)[] Drawn((int Column, int Row)[] pixels, int most)
    {
        (int Column, int Row)[] shuffled = [.. pixels];
        new SeededRandom(seed: 0).Shuffle(shuffled);
        return [.. shuffled.Take(most)];
    }
}
