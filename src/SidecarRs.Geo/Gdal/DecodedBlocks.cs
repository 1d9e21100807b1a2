namespace SidecarRs.Geo.Gdal;

/// <summary>
/// Large compressed blocks, decoded once for all threads. Our tiles are smaller than the blocks of JPEG 2000 and of most
/// COGs, and GDAL's own cache serves only the thread that filled it.
/// </summary>
public static class DecodedBlocks
{
    // A row of blocks of ten Sentinel-2 bands fits. With more, the least recently used make room.
    private const long MostBytes = 248 << 20;

    // Of the blocks whose last pixel has been read. A slower thread, or a second pass over a small image, may still want them.
    private const long MostFinishedBytes = 64 << 20;

    private static readonly Lock Guard = new();
    private static readonly Dictionary<Key, Entry> Entries = [];
    private static long bytes;
    private static long clock;

    /// <summary>Drops all blocks between jobs, since files may change, and the memory is wanted back.</summary>
    public static void Forget()
    {
        lock (Guard)
        {
            Entries.Clear();
            bytes = 0;
        }
    }

    /// <summary>Whether some thread has begun to decode it, or has done so.</summary>
    internal static bool IsKnown(Key key, out bool isReady)
    {
        lock (Guard)
        {
            bool isKnown = Entries.TryGetValue(key, out var entry);
            isReady = isKnown && entry!.IsReady;
            return isKnown;
        }
    }

    /// <param name="decode">Fills an array. It is called only if no other thread has done so.</param>
    /// <param name="use">The array is valid only meanwhile.</param>
    /// <param name="finishes">No later tile is expected to need the block.</param>
    internal static void Use(Key key, int length, bool finishes, Action<byte[]> decode, Action<byte[]> use)
    {
        var entry = Take(key, length);
        try
        {
            // After a failure the block stays undecoded, so every thread meets the fault itself.
            lock (entry)
            {
                if (!entry.IsReady)
                {
                    decode(entry.Values);
                    entry.IsReady = true;
                }
            }

            use(entry.Values);
        }
        finally
        {
            lock (Guard)
            {
                entry.Users--;
                entry.IsFinished |= finishes;
            }
        }
    }

    private static Entry Take(Key key, int length)
    {
        lock (Guard)
        {
            if (!Entries.TryGetValue(key, out var entry))
            {
                entry = new Entry(MakeRoom(length) ?? GC.AllocateUninitializedArray<byte>(length));
                Entries[key] = entry;
                bytes += length;
            }

            entry.Users++;
            entry.LastUse = ++clock;
            return entry;
        }
    }

    /// <returns>A freed array of this length, if there is one.</returns>
    private static byte[]? MakeRoom(int length)
    {
        byte[]? freed = null;
        while (NextToDrop(length) is var (key, oldest))
        {
            Entries.Remove(key);
            bytes -= oldest.Values.Length;
            freed = oldest.Values.Length == length ? oldest.Values : freed;
        }

        return freed;
    }

    /// <summary>It gives null once there is room for so many more bytes, or if no block is idle.</summary>
    private static KeyValuePair<Key, Entry>? NextToDrop(int length)
    {
        var idle = Entries.Where(one => one.Value.Users == 0).ToArray();
        var finished = Array.FindAll(idle, one => one.Value.IsFinished);
        bool isFull = bytes + length > MostBytes;
        if (finished.Length > 0 && (isFull || finished.Sum(one => (long)one.Value.Values.Length) > MostFinishedBytes))
        {
            return finished.MinBy(one => one.Value.LastUse);
        }

        return isFull && idle.Length > 0 ? idle.MinBy(one => one.Value.LastUse) : null;
    }

    /// <param name="Raster">Tells one raster from every other.</param>
    /// <param name="Band">0 for a block that holds all bands.</param>
    internal readonly record struct Key(string Raster, int Band, int Column, int Row);

    private sealed class Entry(byte[] values)
    {
        public byte[] Values => values;

        public bool IsReady { get; set; }

        public bool IsFinished { get; set; }

        public int Users { get; set; }

        public long LastUse { get; set; }
    }
}
