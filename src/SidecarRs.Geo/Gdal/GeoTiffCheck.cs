using SidecarRs.Geo.Grids;

namespace SidecarRs.Geo.Gdal;

/// <summary>
/// Finds lost writes in a closed GeoTIFF. GDAL 3.12 reports none when a full disk refuses its write buffer.
/// </summary>
internal static class GeoTiffCheck
{
    /// <summary>
    /// A block that was cut short runs into whatever was written next, or beyond the file's end. The bands must be
    /// stored apart, as ours are.
    /// </summary>
    public static bool IsWhole(string path)
    {
        GdalLibrary.Begin();
        using var dataset = Native.GDALOpenEx(path, Native.OpenRaster, drivers: 0, options: null, siblings: null);
        if (dataset.IsInvalid)
        {
            return false;
        }

        var parts = new List<(long Start, long Length)>();
        for (int band = 1; band <= Native.GDALGetRasterCount(dataset); band++)
        {
            nint whole = Native.GDALGetRasterBand(dataset, band);
            parts.AddRange(Blocks(whole));
            parts.AddRange(Native.GDALGetOverviewCount(whole) > 0 ? Blocks(Native.GDALGetOverview(whole, 0)) : []);
        }

        // No block may run into the TIFF's directory either. Its length is not known, so its first byte stands for it.
        parts.Add((Number(Native.GDALGetRasterBand(dataset, 1), "IFD_OFFSET"), 1));
        parts.Sort();

        long end = 0;
        foreach (var (start, length) in parts)
        {
            if (length == 0 || start < end)
            {
                return false;
            }

            end = start + length;
        }

        return end <= new FileInfo(path).Length;
    }

    private static IEnumerable<(long Start, long Length)> Blocks(nint band)
    {
        Native.GDALGetBlockSize(band, out int width, out int height);
        int columns = Lattice.StepsToCover(Native.GDALGetRasterBandXSize(band), width);
        int rows = Lattice.StepsToCover(Native.GDALGetRasterBandYSize(band), height);
        for (int row = 0; row < rows; row++)
        {
            for (int column = 0; column < columns; column++)
            {
                yield return (Number(band, $"BLOCK_OFFSET_{column}_{row}"), Number(band, $"BLOCK_SIZE_{column}_{row}"));
            }
        }
    }

    private static long Number(nint band, string name) =>
        long.TryParse(Native.Text(Native.GDALGetMetadataItem(band, name, "TIFF")), out long value) ? value : 0;
}
