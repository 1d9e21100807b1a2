using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;

namespace SidecarRs.Geo.Rasters;

/// <summary>
/// A stack may hold thousands of dates, and each date has a reader of its own. While this exists, all readers of its thread share
/// one open file for each stack. Otherwise every date would open and decode the whole stack.
/// </summary>
internal sealed class SharedStacks : IDisposable
{
    [ThreadStatic]
    private static SharedStacks? current;

    private readonly Dictionary<(string Location, int? Overview), StackFile> files = [];
    private readonly bool readsAhead;

    /// <param name="readsAhead">Every date of a window will be read before the next window, so all bands are read in one go.</param>
    public SharedStacks(bool readsAhead)
    {
        this.readsAhead = readsAhead;
        current = this;
    }

    /// <summary>Tells whether so many dates in these rasters are worth sharing, and not too many files to keep open.</summary>
    public static bool ArePaying(int dates, IEnumerable<RasterHeader> rasters)
    {
        const int MostFiles = 32;
        const int FewestDates = 8;

        return dates >= FewestDates
            && rasters.DistinctBy(raster => raster.Source.Location).Count() <= Math.Min(MostFiles, dates / 2);
    }

    /// <summary>Gives the thread's shared file, or null if it shares none.</summary>
    public static StackFile? Open(Source source, Grid grid, int? overview)
    {
        if (current is null)
        {
            return null;
        }

        if (!current.files.TryGetValue((source.Location, overview), out var file))
        {
            file = new StackFile(new RasterFile(source, grid, overview), current.readsAhead);
            current.files[(source.Location, overview)] = file;
        }

        return file;
    }

    public void Dispose()
    {
        current = null;
        foreach (var stack in files.Values)
        {
            stack.File.Dispose();
        }
    }
}

/// <summary>A file that the readers of many dates share.</summary>
internal sealed class StackFile(RasterFile file, bool readsAhead)
{
    private (Window Window, Array Values)? ahead;

    public RasterFile File => file;

    /// <summary>Reads as <see cref="RasterFile.Read"/> does.</summary>
    public void Read<T>(int[] bands, Window window, Span<T> values, (int Width, int Height) size)
        where T : unmanaged
    {
        if (!readsAhead || size != (window.Width, window.Height))
        {
            file.Read(bands, window, values, size);
            return;
        }

        // A mask is read before its bands and with a margin, so its window holds theirs.
        if (ahead is not (var held, T[] all) || held.Intersect(window) != window)
        {
            held = window;
            int length = file.Bands.Count * window.Pixels;
            all = ahead?.Values is T[] former && former.Length >= length ? former : new T[length];
            file.Read<T>([.. file.Bands.Select(band => band.Number)], window, all);
            file.Release(window);
            ahead = (held, all);
        }

        foreach (var (index, band) in bands.Index())
        {
            held.Cut<T>(
                all.AsSpan((band - 1) * held.Pixels, held.Pixels),
                window,
                values.Slice(index * window.Pixels, window.Pixels)
            );
        }
    }
}
