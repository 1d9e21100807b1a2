using System.Buffers;
using System.Collections.Concurrent;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Tiles;

namespace SidecarRs.Geo.Tiff;

/// <summary>
/// Fills a deflated GeoTIFF of floats that GDAL has left without blocks. Through GDAL, compressing them would take longer
/// than most tools need to compute them.
/// </summary>
internal sealed class FloatBlocks : IDisposable
{
    private readonly Tiling blocks;
    private readonly ParallelOptions threads;
    private readonly FileStream file;
    private readonly TiffDirectory directory;
    private readonly long[] starts;
    private readonly long[] lengths;
    private readonly ConcurrentStack<FloatDeflater> idleDeflaters = [];

    /// <param name="blocks">The raster, cut into the file's blocks. Its bands are stored apart.</param>
    public FloatBlocks(string path, Tiling blocks, int bands, int threads)
    {
        this.blocks = blocks;
        this.threads = new ParallelOptions { MaxDegreeOfParallelism = threads };
        starts = new long[bands * blocks.Count];
        lengths = new long[starts.Length];

        // Without a buffer, closing it cannot fail on a full disk.
        file = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None, bufferSize: 0);
        try
        {
            directory = new TiffDirectory(file, starts.Length);
            file.Position = file.Length;
        }
        catch (IOException)
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>The file's blocks are squares, which are stored whole at the edges too.</summary>
    public required bool IsTiled { get; init; }

    /// <param name="window">Of whole blocks.</param>
    public void Write(Window window, IReadOnlyList<float[]> bands)
    {
        int[] indices = [.. blocks.IndicesUnder(window)];
        if (indices.Any(index => blocks[index].Intersect(window) != blocks[index]))
        {
            throw new ArgumentException("The window cuts through a block.", nameof(window));
        }

        var compressed = new ArraySegment<byte>[bands.Count * indices.Length];
        Parallel.For(0, compressed.Length, threads, i =>
            compressed[i] = Compress(bands[i / indices.Length], window, blocks[indices[i % indices.Length]])
        );

        for (int i = 0; i < compressed.Length; i++)
        {
            int number = (i / indices.Length * blocks.Count) + indices[i % indices.Length];
            starts[number] = file.Position;
            lengths[number] = compressed[i].Count;
            file.Write(compressed[i]);
            ArrayPool<byte>.Shared.Return(compressed[i].Array!);
        }
    }

    public void Complete()
    {
        directory.ListBlocks(starts, lengths);
        file.Dispose();
    }

    public void Dispose() => file.Dispose();

    private ArraySegment<byte> Compress(float[] values, Window window, Window block)
    {
        int count = blocks.TileWidth * (IsTiled ? blocks.TileHeight : block.Height);
        float[] stored = ArrayPool<float>.Shared.Rent(count);
        if (block.Pixels < count)
        {
            Array.Clear(stored);
        }

        for (int row = 0; row < block.Height; row++)
        {
            Array.Copy(values, window.IndexOf(block.X, block.Y + row), stored, row * blocks.TileWidth, block.Width);
        }

        byte[] bytes = ArrayPool<byte>.Shared.Rent(FloatDeflater.MostBytes(count));
        var deflater = idleDeflaters.TryPop(out var idle) ? idle : new FloatDeflater();
        int length = deflater.Compress(stored.AsSpan(0, count), bytes);
        idleDeflaters.Push(deflater);
        ArrayPool<float>.Shared.Return(stored);
        return new ArraySegment<byte>(bytes, 0, length);
    }
}
