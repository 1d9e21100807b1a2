using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SidecarRs.Methods.Segmentation;

/// <summary>
/// Segments an image from the top down, a band of tiles at a time. A tile is merged with a margin around it, and claims
/// every region that reaches into it, whole. Later tiles work on what is left, so borders follow the image and not the
/// tiles. Every second tile of a band is out of the others' reach, and those run side by side.
/// </summary>
public sealed class BandSegmenter
{
    public const int TileSide = 512;

    // Of the mean size. It keeps a lake from outgrowing the margin.
    private const int LargestInSizes = 16;
    private const int MarginInWidths = 6;

    // Each needs memory for a tile with its margin.
    private const int MostThreads = 6;

    private readonly SegmentSpace space;
    private readonly int width;
    private readonly int size;
    private readonly int margin;
    private readonly ConcurrentBag<RegionMerger> idle = [];

    // These are stored by row, and only those of the present band and its margin are kept. An id of 0 is not yet claimed.
    private readonly Vector128<short>[][] spectra;
    private readonly int[][] ids;
    private int top;

    /// <param name="size">The objects' mean area in pixels.</param>
    public BandSegmenter(SegmentSpace space, int width, int height, int size)
    {
        this.space = space;
        this.width = width;
        this.size = size;
        margin = Math.Clamp(MarginInWidths * (int)Math.Sqrt(size), 32, TileSide / 2);
        spectra = new Vector128<short>[height][];
        ids = new int[height][];
    }

    /// <summary>The highest cost of a merge.</summary>
    public float Limit { get; private set; }

    public int Count { get; private set; }

    /// <summary>How many rows from the top the next band needs; 0 when all are done.</summary>
    public int RowsNeeded => top < Height ? Math.Min(Height, top + TileSide + margin) : 0;

    private int Height => ids.Length;

    /// <summary>Sets the limit at which some windows of the image have regions of the wanted mean size.</summary>
    public void Calibrate(IReadOnlyList<(Vector128<short>[] Spectra, int Width)> windows, Job job)
    {
        List<float> Survey(RegionMerger merger, int index)
        {
            var (packed, across) = windows[index];
            merger.Begin(across, packed.Length / across);
            for (int row = 0; row < packed.Length / across; row++)
            {
                AddRow(merger, packed.AsSpan(row * across, across), claimed: new int[across], row);
            }

            return merger.Survey();
        }

        float[] heights = [.. Map(windows.Count, Survey, job).SelectMany(own => own)];
        Array.Sort(heights);
        long pixels = windows.Sum(window => window.Spectra.LongCount(SegmentSpace.HasData));
        long merges = Math.Min(heights.Length, pixels - Math.Max(1, pixels / size));
        Limit = merges > 0 ? heights[merges - 1] : 0;
    }

    /// <summary>Takes a part of a row.</summary>
    public void Put(int column, int row, ReadOnlySpan<Vector128<short>> packed)
    {
        spectra[row] ??= new Vector128<short>[width];
        ids[row] ??= new int[width];
        packed.CopyTo(spectra[row].AsSpan(column));
    }

    /// <summary>Once <see cref="RowsNeeded"/> are complete.</summary>
    /// <returns>The ids of the band's rows: from 1, and 0 where a pixel is missing.</returns>
    public int[][] NextBand(Job job)
    {
        int[] lefts = [.. Enumerable.Range(0, ((width - 1) / TileSide) + 1).Select(tile => tile * TileSide)];
        foreach (var turn in lefts.GroupBy(left => left / TileSide % 2))
        {
            int[] ofTurn = [.. turn];
            int[] counts = Map(ofTurn.Length, (merger, index) => Claim(merger, ofTurn[index]), job);
            foreach (var (left, count) in ofTurn.Zip(counts))
            {
                Number(left, first: Count);
                Count += count;
            }
        }

        int bottom = Math.Min(Height, top + TileSide);
        int[][] finished = ids[top..bottom];
        Array.Clear(ids, top, bottom - top);
        Array.Clear(spectra, top, bottom - top);
        top = bottom;
        return finished;
    }

    private T[] Map<T>(int count, Func<RegionMerger, int, T> work, Job job)
    {
        int capacity = Math.Min(width, TileSide + (2 * margin)) * Math.Min(Height, TileSide + margin);
        var limited = job with { Threads = Math.Min(job.Threads, MostThreads) };
        return limited.Map(count, index =>
        {
            var merger = idle.TryTake(out var spare) ? spare : new RegionMerger(capacity, LargestInSizes * size);
            var result = work(merger, index);
            idle.Add(merger);
            return result;
        });
    }

    private (int Left, int Width) WindowOf(int tileLeft)
    {
        int left = Math.Max(0, tileLeft - margin);
        return (left, Math.Min(width, tileLeft + TileSide + margin) - left);
    }

    /// <summary>Marks the tile's regions with negative numbers from −1, since their ids depend on the other tiles.</summary>
    /// <returns>How many there are.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Claim(RegionMerger merger, int tileLeft)
    {
        var (left, across) = WindowOf(tileLeft);
        int down = RowsNeeded - top;
        merger.Begin(across, down);
        for (int row = 0; row < down; row++)
        {
            AddRow(merger, spectra[top + row].AsSpan(left, across), ids[top + row].AsSpan(left, across), row);
        }

        var regions = merger.Merge(Limit);
        int[] numbers = new int[regions.Length];
        int count = 0;
        for (int row = 0; row < Math.Min(down, TileSide); row++)
        {
            foreach (
                int region in regions.Slice((row * across) + tileLeft - left, Math.Min(TileSide, width - tileLeft))
            )
            {
                if (region != RegionMerger.NoRegion && numbers[region] == 0)
                {
                    count++;
                    numbers[region] = -count;
                }
            }
        }

        for (int row = 0; row < down; row++)
        {
            var claimed = ids[top + row].AsSpan(left, across);
            for (int column = 0; column < across; column++)
            {
                int region = regions[(row * across) + column];
                claimed[column] = region == RegionMerger.NoRegion ? claimed[column] : numbers[region];
            }
        }

        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRow(RegionMerger merger, ReadOnlySpan<Vector128<short>> packed, ReadOnlySpan<int> claimed, int row)
    {
        for (int column = 0; column < packed.Length; column++)
        {
            if (claimed[column] == 0 && SegmentSpace.HasData(packed[column]))
            {
                merger.Add((row * packed.Length) + column, space.Unpack(packed[column], column, row));
            }
        }
    }

    /// <param name="first">The last id that is taken.</param>
    private void Number(int tileLeft, int first)
    {
        var (left, across) = WindowOf(tileLeft);
        for (int row = top; row < RowsNeeded; row++)
        {
            foreach (ref int id in ids[row].AsSpan(left, across))
            {
                id = id < 0 ? first - id : id;
            }
        }
    }
}
