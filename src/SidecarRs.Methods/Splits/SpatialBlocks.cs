using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Splits;

/// <summary>Groups for samples that come without polygons: the squares of a grid (Roberts et al. 2017).</summary>
public static class SpatialBlocks
{
    private const int BlocksOverExtent = 100;
    private const int FewestBlocks = 25;

    // With fewer, small blocks would only give each sample its own.
    private const int SamplesPerBlock = 4;

    /// <summary>
    /// A power of two that puts about a hundred blocks over the samples' extent. It is halved, down to
    /// <paramref name="smallest"/>, while clustered samples fill too few blocks to split well.
    /// </summary>
    public static double ChooseSize((double X, double Y)[] places, double smallest)
    {
        var (width, height) = Spacing.Extent(places);
        double overTheArea = Math.Sqrt(width * height / BlocksOverExtent);
        double alongALine = Math.Max(width, height) / BlocksOverExtent;
        double powerOfTwo = Math.Pow(2, Math.Round(Math.Log2(Math.Max(overTheArea, alongALine))));
        double size = Math.Max(smallest, powerOfTwo);

        int wantedBlocks = Math.Min(FewestBlocks, places.Length / SamplesPerBlock);
        while (size / 2 >= smallest && Assign(places, size).Max() + 1 < wantedBlocks)
        {
            size /= 2;
        }

        return size;
    }

    /// <summary>
    /// A multiple of any size that <see cref="ChooseSize"/> can give for places this far apart, unless that size was
    /// raised to the smallest allowed.
    /// </summary>
    public static double LargestSize(double spread)
    {
        double overTheArea = spread / Math.Sqrt(BlocksOverExtent);
        return Math.Pow(2, Math.Ceiling(Math.Log2(overTheArea)));
    }

    /// <returns>Each place's block, numbered from 0.</returns>
    public static int[] Assign((double X, double Y)[] places, double size)
    {
        var cells = places.Select(place => ((long)Math.Floor(place.X / size), (long)Math.Floor(place.Y / size)));
        return Numbering.InOrderOfAppearance(cells);
    }
}
