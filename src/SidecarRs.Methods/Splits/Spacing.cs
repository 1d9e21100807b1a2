namespace SidecarRs.Methods.Splits;

/// <summary>How far samples lie from their nearest neighbours: medians, in the places' unit.</summary>
/// <param name="OtherClass">This is null if there is a single class.</param>
/// <param name="IfScattered">What <paramref name="AnyClass"/> would be for as many places strewn at random.</param>
public sealed record Spacing(double SameClass, double? OtherClass, double AnyClass, double IfScattered)
{
    private const int Probes = 101;

    // Of random places the median distance to the nearest is √(ln 2 / π) · √(area / count).
    private const double ScatteredMedian = 0.47;

    /// <summary>The places fill less than about a third of their extent (after Clark and Evans 1954).</summary>
    public bool IsClumped => AnyClass < 0.6 * IfScattered;

    /// <summary>Each class keeps to itself, and the places are neither a regular grid nor a raster's pixels.</summary>
    public bool ClassesKeepApart => OtherClass >= 4 * SameClass && AnyClass < 1.3 * IfScattered;

    /// <summary>Longer than the steps within a clump by the same factor as it is shorter than those between clumps.</summary>
    public double Reach => Math.Sqrt(SameClass * Math.Max(SameClass, BetweenClumps));

    // With a single class, this is the spacing of clumps of 16 samples that are strewn at random.
    private double BetweenClumps => OtherClass ?? (4 * IfScattered);

    public static Spacing Of((double X, double Y)[] places, int[] labels)
    {
        var (width, height) = Extent(places);
        double spread = Math.Max(width, height);
        int probeCount = Math.Min(Probes, places.Length);
        double[] sameClass = new double[probeCount];
        double[] otherClass = new double[probeCount];
        for (int probe = 0; probe < probeCount; probe++)
        {
            int sample = (int)((long)probe * places.Length / probeCount);
            (sameClass[probe], otherClass[probe]) = Nearest(sample, places, labels, spread);
        }

        double[] anyClass = [.. sameClass.Zip(otherClass, Math.Min)];
        double ifScattered = ScatteredMedian * Math.Sqrt(width * height / places.Length);
        double? toOtherClass = labels.AsSpan().ContainsAnyExcept(labels[0]) ? Median(otherClass) : null;
        return new Spacing(Median(sameClass), toOtherClass, Median(anyClass), ifScattered);
    }

    public static (double Width, double Height) Extent(IReadOnlyCollection<(double X, double Y)> places) =>
        (
            places.Max(place => place.X) - places.Min(place => place.X),
            places.Max(place => place.Y) - places.Min(place => place.Y)
        );

    /// <summary>The longer side of the places' extent.</summary>
    public static double Spread(IReadOnlyCollection<(double X, double Y)> places)
    {
        var (width, height) = Extent(places);
        return Math.Max(width, height);
    }

    internal static double SquaredDistance((double X, double Y) a, (double X, double Y) b) =>
        ((a.X - b.X) * (a.X - b.X)) + ((a.Y - b.Y) * (a.Y - b.Y));

    /// <summary>Samples in the very same place say nothing of the spacing, and are passed over.</summary>
    private static (double SameClass, double OtherClass) Nearest(
        int sample,
        (double X, double Y)[] places,
        int[] labels,
        double farthest
    )
    {
        double sameClass = farthest * farthest;
        double otherClass = sameClass;
        for (int other = 0; other < places.Length; other++)
        {
            double squared = SquaredDistance(places[sample], places[other]);
            ref double nearest = ref labels[other] == labels[sample] ? ref sameClass : ref otherClass;
            if (squared > 0 && squared < nearest)
            {
                nearest = squared;
            }
        }

        return (Math.Sqrt(sameClass), Math.Sqrt(otherClass));
    }

    private static double Median(double[] values) => values.Order().ElementAt(values.Length / 2);
}
