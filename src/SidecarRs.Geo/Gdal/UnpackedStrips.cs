using System.Runtime.InteropServices;
using SidecarRs.Geo.Grids;

namespace SidecarRs.Geo.Gdal;

/// <summary>
/// A plain temporary copy of a GeoTIFF whose strips are very large, often one for the whole image. A strip can only be decoded whole,
/// which is done once, when a band is first read.
/// </summary>
internal sealed unsafe class UnpackedStrips(Source source) : SharedDataset
{
    private readonly string folder = OwnedFolder.NewPath(Path.GetTempPath());
    private readonly HashSet<int> unpacked = [];
    private readonly Lock turn = new();
    private DatasetHandle? copy;

    public override int Read<T>(ReadOnlySpan<int> bands, Window window, (int Width, int Height) size, Span<T> values)
    {
        lock (turn)
        {
            int[] wanted = [.. bands.ToArray().Except(unpacked)];
            if (wanted.Length > 0)
            {
                Unpack(wanted);
            }

            return RasterIO.Read(copy!, bands, window, size, values);
        }
    }

    protected override void Close()
    {
        copy?.Dispose();
        OwnedFolder.Remove(folder);
    }

    private void Unpack(int[] wanted)
    {
        using var original = RasterDatasets.Open(source);
        copy ??= CreateCopy(original);
        bool isInterleaved =
            Native.Text(Native.GDALGetMetadataItem(original, "INTERLEAVE", "IMAGE_STRUCTURE")) == "PIXEL";
        int[][] together = isInterleaved
            ?
            [
                [.. Enumerable.Range(1, Native.GDALGetRasterCount(original))],
            ]
            : [.. wanted.Chunk(1)];

        nint first = Native.GDALGetRasterBand(original, 1);
        var type = Native.GDALGetRasterDataType(first);
        Native.GDALGetBlockSize(first, out int width, out int rows);
        int height = Native.GDALGetRasterYSize(original);
        void* strip = NativeMemory.Alloc((nuint)width * (nuint)rows, (nuint)Native.GDALGetDataTypeSizeBytes(type));
        void CopyStrip(int band, int top)
        {
            if (Native.GDALReadBlock(Native.GDALGetRasterBand(original, band), 0, top / rows, strip) >= Native.Failure)
            {
                throw source.Unreadable("a raster", GdalLibrary.LastError);
            }

            int count = Math.Min(rows, height - top);
            nint target = Native.GDALGetRasterBand(copy, band);
            int status = Native.GDALRasterIO(
                target,
                Native.Write,
                0,
                top,
                width,
                count,
                strip,
                width,
                count,
                type,
                pixelSpace: 0,
                lineSpace: 0
            );
            if (status >= Native.Failure || Native.GDALFlushRasterCache(target) >= Native.Failure)
            {
                throw NoRoom(GdalLibrary.LastError);
            }
        }

        try
        {
            foreach (int[] bands in together)
            {
                for (int top = 0; top < height; top += rows)
                {
                    Array.ForEach(bands, band => CopyStrip(band, top));
                }

                unpacked.UnionWith(bands);
            }
        }
        finally
        {
            NativeMemory.Free(strip);
        }
    }

    private DatasetHandle CreateCopy(DatasetHandle original)
    {
        try
        {
            OwnedFolder.RemoveOrphans(Path.GetTempPath());
            OwnedFolder.Create(folder);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw NoRoom(failure.Message);
        }

        var created = Native.GDALCreate(
            Native.GDALGetDriverByName("GTiff"),
            Path.Join(folder, "unpacked.tif"),
            Native.GDALGetRasterXSize(original),
            Native.GDALGetRasterYSize(original),
            Native.GDALGetRasterCount(original),
            Native.GDALGetRasterDataType(Native.GDALGetRasterBand(original, 1)),
            ["INTERLEAVE=BAND", "SPARSE_OK=YES", "BIGTIFF=YES", null]
        );
        return created.IsInvalid ? throw NoRoom(GdalLibrary.LastError) : created;
    }

    private InputException NoRoom(string cause) =>
        source.Fault(
            $"'{source.Name}' is stored in very large strips, and cannot be unpacked in '{Path.GetTempPath()}' ({cause}); "
                + "make room there, or save the image as a tiled GeoTIFF."
        );
}
