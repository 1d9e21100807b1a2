using System.Runtime.CompilerServices;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Tiles;

namespace SidecarRs.Geo.Gdal;

/// <summary>Reads windows of a raster out of <see cref="DecodedBlocks"/>. For one thread.</summary>
/// <param name="blocks">The raster, cut into its own blocks.</param>
/// <param name="bandsPerBlock">A block holds all bands if they are interleaved by pixel, and otherwise 1.</param>
/// <param name="decode">Reads these bands in a window, as they are stored, one after another.</param>
internal sealed unsafe class BlockReader(
    string raster,
    Tiling blocks,
    PixelType type,
    int bandsPerBlock,
    Action<int[], Window, Span<byte>> decode
)
{
    private readonly int valueBytes = Native.GDALGetDataTypeSizeBytes(type);

    /// <summary>A block at an edge has this size too, so that any array can be used again.</summary>
    public long BlockBytes => (long)blocks.TileWidth * blocks.TileHeight * bandsPerBlock * valueBytes;

    public bool KeepsBlocks { get; set; }

    public void Read<T>(ReadOnlySpan<int> bands, Window window, Span<T> values)
        where T : unmanaged
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(values.Length, (long)bands.Length * window.Pixels);
        fixed (T* buffer = values)
        {
            foreach (int index in blocks.IndicesUnder(window))
            {
                // A window with a halo reaches beyond the corner, and its neighbours come back.
                bool finishes =
                    !KeepsBlocks && (window.Right, window.Bottom) == (blocks[index].Right, blocks[index].Bottom);
                for (int band = 0; band < bands.Length; band++)
                {
                    int number = bands[band];
                    var plane = buffer + ((long)band * window.Pixels);
                    DecodeAheadWhileWaiting(number, index);
                    Use(number, index, finishes, stored => Copy(stored, number, blocks[index], window, plane));
                }
            }
        }
    }

    /// <summary>Threads work on neighbouring tiles, and so want the same block at once. The next one is wanted soon.</summary>
    private void DecodeAheadWhileWaiting(int band, int index)
    {
        int next = index + 1;
        bool IsBeingDecoded() => DecodedBlocks.IsKnown(KeyOf(band, index), out bool isReady) && !isReady;

        while (next < blocks.Count && blocks[next].Y == blocks[index].Y && IsBeingDecoded())
        {
            if (!DecodedBlocks.IsKnown(KeyOf(band, next), out _))
            {
                Use(band, next, finishes: false, _ => { });
                return;
            }

            next++;
        }
    }

    private DecodedBlocks.Key KeyOf(int band, int index) =>
        new(raster, bandsPerBlock > 1 ? 0 : band, blocks[index].X, blocks[index].Y);

    private void Use(int band, int index, bool finishes, Action<Span<byte>> use)
    {
        int[] bands = bandsPerBlock > 1 ? [.. Enumerable.Range(1, bandsPerBlock)] : [band];
        DecodedBlocks.Use(
            KeyOf(band, index),
            (int)BlockBytes,
            finishes,
            stored => decode(bands, blocks[index], stored),
            use
        );
    }

    private void Copy<T>(Span<byte> stored, int band, Window block, Window window, T* plane)
        where T : unmanaged
    {
        var part = block.Intersect(window);
        int first = bandsPerBlock > 1 ? (band - 1) * block.Pixels : 0;
        fixed (byte* start = stored)
        {
            for (int row = part.Y; row < part.Bottom; row++)
            {
                byte* from = start + ((long)(first + block.IndexOf(part.X, row)) * valueBytes);
                var to = plane + window.IndexOf(part.X, row);
                Native.GDALCopyWords(from, type, valueBytes, to, PixelTypes.Of<T>(), Unsafe.SizeOf<T>(), part.Width);
            }
        }
    }
}
