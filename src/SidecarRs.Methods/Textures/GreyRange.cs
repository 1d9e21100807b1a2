using SidecarRs.Methods.Features;

namespace SidecarRs.Methods.Textures;

/// <summary>
/// The values that a band's grey levels span: its extremes, unless a few stray pixels would then leave all the others a level
/// or two.
/// </summary>
internal sealed class GreyRange
{
    // The bulk is all pixels but this share at either end.
    private const double StrayShare = 0.001;

    // An extreme is a stray if it lies so many times the bulk's width beyond it.
    private const double WidthsToStray = 3;

    // Values are counted by their sign, exponent and first seven binary digits, which needs no range to begin with.
    private const int DroppedBits = 16;

    private readonly SortedDictionary<int, long> countsByBin = [];
    private float lowest = float.PositiveInfinity;
    private float highest = float.NegativeInfinity;

    /// <summary>Finds each band's range. It is NaN for a band that is missing everywhere.</summary>
    public static (double Low, double High)[] Of(IPixelSource source, IReadOnlyList<Feature> bands, Job job)
    {
        GreyRange[] ranges = [.. bands.Select(_ => new GreyRange())];
        source.Scan(bands, margin: 0, job, tile => Array.ConvertAll(tile.Values, Count), AddTile);
        return [.. ranges.Zip(bands, (range, band) => range.Choose(band.Name, job))];

        void AddTile(TileCounts[] ofBands)
        {
            foreach (var (range, counts) in ranges.Zip(ofBands))
            {
                range.Add(counts);
            }
        }
    }

    private static TileCounts Count(float[] values)
    {
        var (low, high) = PixelStatistics.Extremes(values);
        int[] counts = float.IsNaN(low) ? [] : new int[BinOf(high) - BinOf(low) + 1];
        int firstBin = BinOf(low);
        foreach (float value in values)
        {
            if (!float.IsNaN(value))
            {
                counts[BinOf(value) - firstBin]++;
            }
        }

        return new TileCounts(low, high, counts);
    }

    /// <summary>It rises with the value. Both zeros are in bin 0.</summary>
    private static int BinOf(float value)
    {
        int ofSize = BitConverter.SingleToInt32Bits(Math.Abs(value)) >> DroppedBits;
        return value < 0 ? -ofSize - 1 : ofSize;
    }

    private static float LowerEdge(int bin) =>
        Math.Sign(bin) * BitConverter.Int32BitsToSingle(Math.Abs(bin) << DroppedBits);

    private void Add(TileCounts tile)
    {
        lowest = float.MinNumber(lowest, tile.Low);
        highest = float.MaxNumber(highest, tile.High);
        foreach (var (offset, count) in tile.Counts.Index().Where(bin => bin.Item > 0))
        {
            int bin = BinOf(tile.Low) + offset;
            countsByBin[bin] = countsByBin.GetValueOrDefault(bin) + count;
        }
    }

    private (double Low, double High) Choose(string band, Job job)
    {
        if (countsByBin.Count == 0)
        {
            return (double.NaN, double.NaN);
        }

        int firstBin = FirstOfBulk(countsByBin);
        int lastBin = FirstOfBulk(countsByBin.Reverse());
        double bulkLow = Math.Max(lowest, LowerEdge(firstBin));
        double bulkHigh = Math.Min(highest, LowerEdge(lastBin + 1));

        // In a band that is nearly all one value, the few others are all that there is to see.
        double farthest = firstBin < lastBin ? WidthsToStray * (bulkHigh - bulkLow) : double.PositiveInfinity;
        double low = bulkLow - lowest > farthest ? bulkLow : lowest;
        double high = highest - bulkHigh > farthest ? bulkHigh : highest;
        if (low > lowest || high < highest)
        {
            job.Guess(
                $"A few pixels of '{band}' stretch its values from {lowest:G4} to {highest:G4}, which would flatten its texture, "
                    + $"so the grey levels span {low:G4} to {high:G4}; give '{job.NameOf(InputRole.GreyLevelRange)}' to choose otherwise."
            );
        }

        return (low, high);
    }

    /// <param name="bins">These are counted from one end.</param>
    private int FirstOfBulk(IEnumerable<KeyValuePair<int, long>> bins)
    {
        // Even a small image may have one stray pixel.
        double strays = Math.Max(1, StrayShare * countsByBin.Values.Sum());
        long passed = 0;
        int reached = 0;
        foreach (var (bin, count) in bins)
        {
            reached = bin;
            passed += count;
            if (passed > strays)
            {
                break;
            }
        }

        return reached;
    }

    /// <param name="Counts">These begin at the bin of the lowest value.</param>
    private sealed record TileCounts(float Low, float High, int[] Counts);
}
