using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SidecarRs.Methods.Segmentation;

/// <summary>
/// Merges pixels into regions. In each round, two neighbours merge if each is the other's cheapest partner (Baatz and
/// Schäpe 2000). The cost is like Ward's (1963), of spectra and places together, but with the root of the spectral
/// distance in place of its square: otherwise towns and clouds would take the objects that faint borders between fields
/// need. A long shared border lowers it a little, which smooths the outlines. For one thread.
/// </summary>
/// <param name="largest">No region grows beyond so many pixels.</param>
public sealed class RegionMerger(int capacity, int largest)
{
    public const int NoRegion = -1;

    private const long NoPartner = long.MaxValue;

    // These are stored by region, which is known by its first pixel.
    private readonly Vector256<float>[] means = new Vector256<float>[capacity];
    private readonly int[] sizes = new int[capacity];
    private readonly int[] parents = new int[capacity];

    // The cost of its cheapest border in the upper half, and that border's scrambled number in the lower.
    private readonly long[] cheapest = new long[capacity];

    // The borders in the order of their first regions, and for each second region where its border is in the new list.
    private readonly int[] places = new int[capacity];
    private readonly int[] starts = new int[capacity + 1];
    private readonly int[] regions = new int[capacity];
    private readonly long[] keys = new long[2 * capacity];
    private Border[] borders = new Border[2 * capacity];
    private Border[] spare = new Border[2 * capacity];

    private int borderCount;
    private int regionCount;
    private int width;
    private int height;

    /// <summary>Begins a window in which no pixel takes part.</summary>
    public void Begin(int newWidth, int newHeight)
    {
        (width, height) = (newWidth, newHeight);
        Array.Fill(parents, NoRegion, 0, width * height);
    }

    /// <param name="values">These are its spectrum and its place, scaled alike.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int pixel, Vector256<float> values)
    {
        means[pixel] = values;
        sizes[pixel] = 1;
        parents[pixel] = pixel;
    }

    /// <summary>Merges until no pair costs as little as the limit.</summary>
    /// <returns>Each pixel's region, by that region's first pixel; valid until the next window.</returns>
    public ReadOnlySpan<int> Merge(float limit)
    {
        Run(limit, heights: null);

        // A parent comes before its children.
        var labels = parents.AsSpan(0, width * height);
        foreach (ref int label in labels)
        {
            label = label == NoRegion ? NoRegion : labels[label];
        }

        return labels;
    }

    /// <summary>Finds the lowest limit at which each possible merge happens.</summary>
    public List<float> Survey()
    {
        var heights = new List<float>();
        Run(float.MaxValue, heights);
        return heights;
    }

    private void Run(float limit, List<float>? heights)
    {
        FindBorders();
        float[] heightOfRegion = heights is null ? [] : new float[width * height];
        while (borderCount > 0)
        {
            FindCheapest(limit);
            bool hasMerged = false;
            for (int index = 0; index < borderCount; index++)
            {
                var (first, second, _) = borders[index];
                long key = keys[index];
                if (key != cheapest[first] || key != cheapest[second] || key == NoPartner)
                {
                    continue;
                }

                Join(first, second);
                hasMerged = true;
                if (heights is not null)
                {
                    float cost = BitConverter.Int32BitsToSingle((int)(key >> 32));
                    heightOfRegion[first] = Math.Max(cost, Math.Max(heightOfRegion[first], heightOfRegion[second]));
                    heights.Add(heightOfRegion[first]);
                }
            }

            if (!hasMerged)
            {
                return;
            }

            JoinBorders();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindBorders()
    {
        borderCount = 0;
        regionCount = 0;
        for (int row = 0, pixel = 0; row < height; row++)
        {
            for (int column = 0; column < width; column++, pixel++)
            {
                if (parents[pixel] == NoRegion)
                {
                    continue;
                }

                regions[regionCount++] = pixel;
                if (column + 1 < width && parents[pixel + 1] != NoRegion)
                {
                    borders[borderCount++] = new Border(pixel, pixel + 1, Length: 1);
                }

                if (row + 1 < height && parents[pixel + width] != NoRegion)
                {
                    borders[borderCount++] = new Border(pixel, pixel + width, Length: 1);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindCheapest(float limit)
    {
        // Odd, so that no two borders get the same number. It breaks ties at random, or flat ground would merge in rows.
        const uint Scrambler = 0x9E3779B1;

        var ofSpectrum = Vector256.LessThan(
            Vector256<float>.Indices,
            Vector256.Create((float)SegmentSpace.MostComponents)
        );
        foreach (int region in regions.AsSpan(0, regionCount))
        {
            cheapest[region] = NoPartner;
        }

        for (int index = 0; index < borderCount; index++)
        {
            var (first, second, length) = borders[index];
            var difference = means[first] - means[second];
            float joined = sizes[first] + sizes[second];
            float weight = (float)sizes[first] * sizes[second] / (joined * FourthRoot(length));
            var squares = difference * difference;
            float spectral = FourthRoot(Vector256.Sum(squares & ofSpectrum));
            float spatial = squares[SegmentSpace.MostComponents] + squares[SegmentSpace.MostComponents + 1];
            float cost = weight * (spectral + spatial);

            // The bits of numbers from zero up are in the same order as the numbers.
            uint scrambled = (uint)index * Scrambler;
            scrambled = (scrambled ^ (scrambled >> 15)) * Scrambler;
            long key = ((long)BitConverter.SingleToInt32Bits(cost) << 32) | scrambled;
            key = cost <= limit && joined <= largest ? key : NoPartner;
            keys[index] = key;
            cheapest[first] = Lesser(cheapest[first], key);
            cheapest[second] = Lesser(cheapest[second], key);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float FourthRoot(float value) => MathF.Sqrt(MathF.Sqrt(value));

    /// <summary>Gives the lesser without a branch, which would be mispredicted half of the time. Neither may be negative.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long Lesser(long one, long other) => other + ((one - other) & ((one - other) >> 63));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Join(int first, int second)
    {
        int joined = sizes[first] + sizes[second];
        means[first] += (means[second] - means[first]) * (sizes[second] / (float)joined);
        sizes[first] = joined;
        parents[second] = first;
    }

    /// <summary>Moves the borders to the merged regions, and makes one of those between the same two.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void JoinBorders()
    {
        int kept = 0;
        foreach (int region in regions.AsSpan(0, regionCount))
        {
            regions[kept] = region;
            kept += parents[region] == region ? 1 : 0;
            starts[region] = 0;
            places[region] = -1;
        }

        regionCount = kept;
        kept = 0;
        foreach (var border in borders.AsSpan(0, borderCount))
        {
            int one = parents[border.First];
            int other = parents[border.Second];
            int first = (int)Lesser(one, other);
            int isBorder = one != other ? 1 : 0;
            spare[kept] = new Border(first, one + other - first, border.Length);
            starts[first] += isBorder;
            kept += isBorder;
        }

        // A counting sort by the first region brings the borders that may be equal together.
        int total = 0;
        foreach (int region in regions.AsSpan(0, regionCount))
        {
            (starts[region], total) = (total, total + starts[region]);
        }

        foreach (var border in spare.AsSpan(0, kept))
        {
            borders[starts[border.First]++] = border;
        }

        borderCount = 0;
        foreach (var border in borders.AsSpan(0, kept))
        {
            int place = places[border.Second];
            if (place >= 0 && spare[place].First == border.First)
            {
                spare[place] = border with { Length = spare[place].Length + border.Length };
            }
            else
            {
                places[border.Second] = borderCount;
                spare[borderCount++] = border;
            }
        }

        (borders, spare) = (spare, borders);
    }

    /// <param name="First">The lower of the two regions.</param>
    private readonly record struct Border(int First, int Second, int Length);
}
