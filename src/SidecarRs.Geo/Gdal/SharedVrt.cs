using SidecarRs.Geo.Grids;

namespace SidecarRs.Geo.Gdal;

/// <summary>
/// A virtual raster over files of large compressed blocks, as a VRT or GDAL's Sentinel-2 driver makes of JPEG 2000. It reports small
/// blocks of its own, and only GDAL's cache holds those of its sources. So that cache is enlarged, and all threads read a band through the same copy.
/// </summary>
internal sealed class SharedVrt : SharedDataset
{
    // Of a mosaic's files, so many are looked at.
    private const int MostFilesAsked = 4;

    private const int MostCopies = 16;

    private readonly Copy[] copies;
    private readonly bool isJpeg2000;

    private SharedVrt(Source source, int copyCount, bool isJpeg2000)
    {
        copies = [.. Enumerable.Range(0, copyCount).Select(_ => new Copy(source))];
        this.isJpeg2000 = isJpeg2000;
        GdalLibrary.EnlargeCache(+1);
    }

    public static bool IsFormat(string format) => format is "VRT" or "SENTINEL2";

    /// <returns>Null if the sources' blocks are small or plain.</returns>
    public static SharedVrt? Open(Source source)
    {
        using var dataset = RasterDatasets.Open(source);
        var paths = GdalConfinement.AllFilesOf(dataset).Skip(1);
        Source[] files =
        [
            .. paths.Select(path => source with { Location = path, Archive = null }).Where(Archives.IsRasterName),
        ];
        files = Array.FindAll(files, file => file.Extension != ".vrt");
        var layouts = files.Take(MostFilesAsked).Select(LayoutOf).ToList();
        if (!layouts.Any(layout => layout.HasLargeBlocks))
        {
            return null;
        }

        // Bands in files of their own can be decoded side by side. Bands that share a file share its blocks.
        bool hasFileForEachBand = layouts.All(layout => layout.Bands == 1);
        int copyCount = hasFileForEachBand ? Math.Min(Native.GDALGetRasterCount(dataset), MostCopies) : 1;
        return new SharedVrt(source, copyCount, files.All(file => file.Extension == ".jp2"));
    }

    public override int Read<T>(ReadOnlySpan<int> bands, Window window, (int Width, int Height) size, Span<T> values)
    {
        // Other threads may wait for this one, so the decoder may take their cores.
        using var threads = new ThreadSetting("GDAL_NUM_THREADS", isJpeg2000 ? "ALL_CPUS" : null);
        if (copies.Length == 1)
        {
            return copies[0].Read(bands, window, size, values);
        }

        int pixels = size.Width * size.Height;
        var unread = bands.ToArray().Index().ToList();
        while (unread.Count > 0)
        {
            // A band that no other thread is reading comes first.
            int next = Math.Max(0, unread.FindIndex(band => !CopyFor(band.Item).IsBusy));
            var (position, number) = unread[next];
            unread.RemoveAt(next);
            int status = CopyFor(number).Read([number], window, size, values.Slice(position * pixels, pixels));
            if (status >= Native.Failure)
            {
                return status;
            }
        }

        return 0;
    }

    protected override void Close()
    {
        Array.ForEach(copies, copy => copy.Close());
        GdalLibrary.EnlargeCache(-1);
    }

    private static (bool HasLargeBlocks, int Bands) LayoutOf(Source source)
    {
        try
        {
            using var file = new RasterFile(source);
            return (file.HasSharedBlocks, file.Bands.Count);
        }
        catch (InputException)
        {
            // If its pixels are needed, reading them gives the error.
            return (false, 0);
        }
    }

    private Copy CopyFor(int band) => copies[(band - 1) % copies.Length];

    /// <summary>An opening of the raster, made at its first use, which one thread reads at a time.</summary>
    private sealed class Copy(Source source)
    {
        private readonly Lock turn = new();
        private DatasetHandle? dataset;
        private volatile bool isBusy;

        public bool IsBusy => isBusy;

        public int Read<T>(ReadOnlySpan<int> bands, Window window, (int Width, int Height) size, Span<T> values)
            where T : unmanaged
        {
            lock (turn)
            {
                dataset ??= RasterDatasets.Open(source);
                isBusy = true;
                int status = RasterIO.Read(dataset, bands, window, size, values);
                isBusy = false;
                return status;
            }
        }

        public void Close() => dataset?.Dispose();
    }
}
