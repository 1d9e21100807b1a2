namespace SidecarRs.Methods.Labelling;

/// <summary>
/// Seeded region growing (Adams and Bischof 1994) from one pixel: the neighbour that is most like the region joins it, for
/// as long as it is like enough.
/// </summary>
public static class RegionGrower
{
    /// <summary>How far a region reaches from its seed, in pixels. Many small samples teach more than a few large ones.</summary>
    public const int Reach = 7;

    /// <summary>The side of the square that is searched.</summary>
    public const int Side = (2 * Reach) + 1;

    private const int Seed = (Reach * Side) + Reach;

    /// <summary>For each pixel of the square, whether it is in the region. Its pixels hang together by their sides.</summary>
    /// <param name="planes">These cover the square around the seed, which has data. NaN marks a missing pixel.</param>
    /// <param name="tolerance">The largest distance from the region's mean.</param>
    public static bool[] Grow(float[][] planes, double tolerance)
    {
        bool[] isInside = new bool[Side * Side];
        double[] sums = new double[planes.Length];
        int size = 0;

        var candidates = new PriorityQueue<int, double>();
        HashSet<int> met = [Seed];
        candidates.Enqueue(Seed, priority: 0);
        while (candidates.TryDequeue(out int pixel, out _))
        {
            // The mean has moved since the pixel was met.
            if (size > 0 && !(DistanceFromMean(pixel) <= tolerance))
            {
                continue;
            }

            isInside[pixel] = true;
            size++;
            for (int plane = 0; plane < planes.Length; plane++)
            {
                sums[plane] += planes[plane][pixel];
            }

            foreach (int neighbour in NeighboursOf(pixel).Where(met.Add))
            {
                candidates.Enqueue(neighbour, DistanceFromMean(neighbour));
            }
        }

        return isInside;

        double DistanceFromMean(int pixel) =>
            Math.Sqrt(planes.Select((values, plane) => Math.Pow(values[pixel] - (sums[plane] / size), 2)).Sum());
    }

    private static IEnumerable<int> NeighboursOf(int pixel)
    {
        var (row, column) = Math.DivRem(pixel, Side);
        (int Column, int Row)[] beside = [(column - 1, row), (column + 1, row), (column, row - 1), (column, row + 1)];
        foreach (var place in beside)
        {
            if (double.Hypot(place.Column - Reach, place.Row - Reach) <= Reach)
            {
                yield return (place.Row * Side) + place.Column;
            }
        }
    }
}
