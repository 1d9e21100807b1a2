using SidecarRs.Geo.Grids;

namespace SidecarRs.Geo.Gdal;

/// <summary>
/// Copies pixels between GDAL and our arrays. Each method checks the array's length before GDAL gets a pointer to it,
/// and returns GDAL's status.
/// </summary>
internal static unsafe class RasterIO
{
    // As a spacing of pixels, lines or bands, it tells GDAL that one follows another without a gap.
    private const int Packed = 0;

    /// <summary>Reads one band after another. A single call lets GDAL decode a pixel-interleaved block once.</summary>
    /// <param name="size">That the window is resampled to.</param>
    public static int Read<T>(
        DatasetHandle dataset,
        ReadOnlySpan<int> bands,
        Window window,
        (int Width, int Height) size,
        Span<T> values
    )
        where T : unmanaged => ReadAs(PixelTypes.Of<T>(), dataset, bands, window, size, values);

    /// <summary>The same in any of GDAL's types, for which the array is only so much memory.</summary>
    public static int ReadAs<T>(
        PixelType type,
        DatasetHandle dataset,
        ReadOnlySpan<int> bands,
        Window window,
        (int Width, int Height) size,
        Span<T> values
    )
        where T : unmanaged
    {
        long neededBytes = (long)bands.Length * size.Width * size.Height * Native.GDALGetDataTypeSizeBytes(type);
        ArgumentOutOfRangeException.ThrowIfLessThan((long)values.Length * sizeof(T), neededBytes);
        fixed (T* buffer = values)
        {
            return Native.GDALDatasetRasterIO(
                dataset,
                Native.Read,
                window.X,
                window.Y,
                window.Width,
                window.Height,
                buffer,
                bufferWidth: size.Width,
                bufferHeight: size.Height,
                type,
                bands.Length,
                bands,
                pixelSpace: Packed,
                lineSpace: Packed,
                bandSpace: Packed
            );
        }
    }

    /// <summary>A window of one band, resampled to a width and a height.</summary>
    public static int ReadBand<T>(nint band, Window window, int width, int height, Span<T> values)
        where T : unmanaged
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(values.Length, (long)width * height);
        fixed (T* buffer = values)
        {
            return Native.GDALRasterIO(
                band,
                Native.Read,
                window.X,
                window.Y,
                window.Width,
                window.Height,
                buffer,
                bufferWidth: width,
                bufferHeight: height,
                PixelTypes.Of<T>(),
                pixelSpace: Packed,
                lineSpace: Packed
            );
        }
    }

    public static int Write<T>(nint band, Window window, ReadOnlySpan<T> values)
        where T : unmanaged
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(values.Length, window.Pixels);
        fixed (T* buffer = values)
        {
            return Native.GDALRasterIO(
                band,
                Native.Write,
                window.X,
                window.Y,
                window.Width,
                window.Height,
                buffer,
                bufferWidth: window.Width,
                bufferHeight: window.Height,
                PixelTypes.Of<T>(),
                pixelSpace: Packed,
                lineSpace: Packed
            );
        }
    }

    /// <summary>A whole picture, whose bands' bytes are side by side for each pixel.</summary>
    public static int WriteInterleaved(
        DatasetHandle dataset,
        int width,
        int height,
        ReadOnlySpan<int> bands,
        ReadOnlySpan<byte> values
    )
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, bands.Length * width * height);
        fixed (byte* buffer = values)
        {
            return Native.GDALDatasetRasterIO(
                dataset,
                Native.Write,
                x: 0,
                y: 0,
                width,
                height,
                buffer,
                bufferWidth: width,
                bufferHeight: height,
                PixelType.Byte,
                bands.Length,
                bands,
                pixelSpace: bands.Length,
                lineSpace: bands.Length * width,
                bandSpace: 1
            );
        }
    }
}
