using System.Runtime.InteropServices;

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

    private const long MostYieldedBytes = 200 << 20;

    private static readonly Lock Guard = new();
    private static readonly Dictionary<Key, Entry> Entries = [];
    private static long bytes;
    private static long yielded;
    private static long clock;

    /// <summary>Leaves some of the blocks' memory to work that holds much itself. A negative number takes it back.</summary>
    internal static void Yield(long wanted) => Interlocked.Add(ref yielded, wanted);

    /// <summary>Drops all blocks between jobs, since files may change, and the memory is wanted back.</summary>
    public static void Forget()
    {
        SharedDataset.Forget();
        lock (Guard)
        {
            foreach (var entry in Entries.Values)
            {
                entry.Release();
            }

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

    /// <param name="decode">Fills the block. It is called only if no other thread has done so.</param>
    /// <param name="use">The block is valid only meanwhile.</param>
    /// <param name="finishes">No later tile is expected to need the block.</param>
    internal static void Use(Key key, int length, bool finishes, Action<Span<byte>> decode, Action<Span<byte>> use)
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
                entry.Release();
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
                entry = MakeRoom(length) ?? new Entry(length);
                Entries[key] = entry;
                bytes += length;
            }

            entry.Holders++;
            entry.LastUse = ++clock;
            return entry;
        }
    }

    /// <returns>A dropped block of this length, if there is one. Its memory is used again.</returns>
    private static Entry? MakeRoom(int length)
    {
        Entry? freed = null;
        while (NextToDrop(length) is var (key, oldest))
        {
            Entries.Remove(key);
            bytes -= oldest.Values.Length;
            if (freed is null && oldest.Values.Length == length)
            {
                freed = oldest;
                freed.IsReady = false;
                freed.IsFinished = false;
            }
            else
            {
                oldest.Release();
            }
        }

        return freed;
    }

    /// <summary>It gives null once there is room for so many more bytes, or if no block is idle.</summary>
    private static KeyValuePair<Key, Entry>? NextToDrop(int length)
    {
        var idle = Entries.Where(one => one.Value.Holders == 1).ToArray();
        var finished = Array.FindAll(idle, one => one.Value.IsFinished);
        bool isFull = bytes + length > MostBytes - Math.Min(yielded, MostYieldedBytes);
        if (finished.Length > 0 && (isFull || finished.Sum(one => (long)one.Value.Values.Length) > MostFinishedBytes))
        {
            return finished.MinBy(one => one.Value.LastUse);
        }

        return isFull && idle.Length > 0 ? idle.MinBy(one => one.Value.LastUse) : null;
    }

    /// <param name="Raster">Tells one raster from every other.</param>
    /// <param name="Band">0 for a block that holds all bands.</param>
    internal readonly record struct Key(string Raster, int Band, int Column, int Row);

    /// <summary>Its memory lies outside .NET's heap, where dropped blocks would pile up.</summary>
    private sealed unsafe class Entry(int length)
    {
        private readonly void* memory = NativeMemory.Alloc((nuint)length);

        public Span<byte> Values => new(memory, length);

        public bool IsReady { get; set; }

        public bool IsFinished { get; set; }

        /// <summary>The list of blocks holds it, and so does each thread that uses it.</summary>
        public int Holders { get; set; } = 1;

        public long LastUse { get; set; }

        public void Release()
        {
            if (--Holders == 0)
            {
                NativeMemory.Free(memory);
            }
        }
    }
}
