using SidecarRs.Geo.Grids;

namespace SidecarRs.Geo.Gdal;

/// <summary>
/// A virtual raster over files of large compressed blocks, as a VRT or GDAL's Sentinel-2 driver makes of JPEG 2000. It reports small
/// blocks of its own, and only GDAL's cache holds those of its sources. So that cache is enlarged, and all threads use one copy.
/// </summary>
internal sealed class SharedVrt : SharedDataset
{
    // Of a mosaic's files, so many are looked at.
    private const int MostFilesAsked = 4;

    private readonly DatasetHandle dataset;
    private readonly bool isJpeg2000;

    private SharedVrt(DatasetHandle dataset, bool isJpeg2000)
    {
        this.dataset = dataset;
        this.isJpeg2000 = isJpeg2000;
        GdalLibrary.EnlargeCache(+1);
    }

    public static bool IsFormat(string format) => format is "VRT" or "SENTINEL2";

    /// <returns>Null if the sources' blocks are small or plain.</returns>
    public static SharedVrt? Open(Source source)
    {
        var dataset = RasterDatasets.Open(source);
        var paths = GdalConfinement.AllFilesOf(dataset).Skip(1);
        Source[] files =
        [
            .. paths.Select(path => source with { Location = path, Archive = null }).Where(Archives.IsRasterName),
        ];
        files = Array.FindAll(files, file => file.Extension != ".vrt");
        if (files.Take(MostFilesAsked).Any(HasLargeBlocks))
        {
            return new SharedVrt(dataset, files.All(file => file.Extension == ".jp2"));
        }

        dataset.Dispose();
        return null;
    }

    protected override int ReadAlone<T>(
        ReadOnlySpan<int> bands,
        Window window,
        (int Width, int Height) size,
        Span<T> values
    )
    {
        // The other threads wait for this one, so the decoder may take their cores.
        using var threads = new ThreadSetting("GDAL_NUM_THREADS", isJpeg2000 ? "ALL_CPUS" : null);
        return RasterIO.Read(dataset, bands, window, size, values);
    }

    protected override void Close()
    {
        dataset.Dispose();
        GdalLibrary.EnlargeCache(-1);
    }

    private static bool HasLargeBlocks(Source source)
    {
        try
        {
            using var file = new RasterFile(source);
            return file.HasSharedBlocks;
        }
        catch (InputException)
        {
            // If its pixels are needed, reading them gives the error.
            return false;
        }
    }
}
