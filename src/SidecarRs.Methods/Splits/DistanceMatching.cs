using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Splits;

/// <summary>
/// Wide context tells a classifier where a pixel is, so it does best near its samples. A held-out sample should
/// therefore lie as far from the training samples as the map's pixels do, and need lie no farther (Milà et al. 2022).
/// Distances are the larger of those across and down.
/// </summary>
/// <param name="MapDistance">This is the median distance from a pixel of the map to the nearest sample, but at most the distance at which windows part.</param>
public sealed record DistanceMatching(int MapDistance)
{
    private const int MostProbes = 400;
    private const int BufferSteps = 8;

    // With less of a class to learn from, a fold's model would no longer stand for the one that is trained on all.
    private const double MostWithheldOfAClass = 0.5;

    /// <param name="mapPixels">These come from all over the map.</param>
    /// <param name="halo">How far the features look around a pixel.</param>
    public static DistanceMatching Fit((int Column, int Row)[] samples, (int Column, int Row)[] mapPixels, int halo) =>
        new(MedianDistance(mapPixels, samples, limit: 2 * halo));

    /// <summary>Keeps from each fold the samples within the narrowest buffer that gives its held-out ones that distance.</summary>
    public Folds Apply(Folds folds, (int Column, int Row)[] places, int[] labels)
    {
        var withheld = new HashSet<int>[folds.Count];
        for (int fold = 0; fold < folds.Count; fold++)
        {
            withheld[fold] = Withhold(folds.TrainingRows(fold), places.Gather(folds.HeldOutRows(fold)), places, labels);
        }

        return folds with
        {
            Withheld = withheld,
        };
    }

    /// <summary>Gives the distances from some of the pixels to the nearest of others, in ascending order and at most the limit.</summary>
    internal static int[] Distances((int Column, int Row)[] from, (int Column, int Row)[] to, int limit)
    {
        var index = new PixelIndex(to);
        return [.. from.Spread(MostProbes).Select(pixel => index.DistanceFrom(pixel, limit)).Order()];
    }

    private static int MedianDistance((int Column, int Row)[] from, (int Column, int Row)[] to, int limit)
    {
        int[] distances = Distances(from, to, limit);
        return distances.Length == 0 ? 0 : distances[distances.Length / 2];
    }

    private HashSet<int> Withhold(
        int[] trainingRows,
        (int Column, int Row)[] heldOut,
        (int Column, int Row)[] places,
        int[] labels
    )
    {
        HashSet<int> withheld = [];
        bool IsFarEnough()
        {
            var remaining = places.Gather([.. trainingRows.Where(row => !withheld.Contains(row))]);
            return MedianDistance(heldOut, remaining, MapDistance) >= MapDistance;
        }

        if (IsFarEnough())
        {
            return withheld;
        }

        var spare = SpareRows(trainingRows, new PixelIndex(heldOut), places, labels);
        for (int step = 1; step <= BufferSteps && !IsFarEnough(); step++)
        {
            double buffer = MapDistance * step / (double)BufferSteps;
            withheld = [.. spare.Where(one => one.Distance < buffer).Select(one => one.Row)];
        }

        return withheld;
    }

    /// <summary>The part of each class that is nearest to the held-out samples.</summary>
    private (int Row, int Distance)[] SpareRows(
        int[] trainingRows,
        PixelIndex heldOut,
        (int Column, int Row)[] places,
        int[] labels
    )
    {
        var spare = new List<(int Row, int Distance)>();
        foreach (var ofClass in trainingRows.GroupBy(row => labels[row]))
        {
            var measured = ofClass.Select(row => (Row: row, Distance: heldOut.DistanceFrom(places[row], MapDistance)));
            spare.AddRange(measured.OrderBy(one => one.Distance).Take((int)(MostWithheldOfAClass * ofClass.Count())));
        }

        return [.. spare];
    }
}
