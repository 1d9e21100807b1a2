using SidecarRs.Geo.Grids;

namespace SidecarRs.Geo.Gdal;

/// <summary>
/// Where an ENVI file keeps each value. GDAL fills whatever it cannot read of such a file with zeros, and says nothing, so
/// that has to be found out here.
/// </summary>
internal sealed class EnviLayout(RasterFile file, int bytesPerValue)
{
    private readonly long start = long.TryParse(file.EnviItem("header offset"), out long offset) ? offset : 0;
    private readonly string interleave = file.EnviItem("interleave").ToLowerInvariant();

    public void CheckLength()
    {
        long needed = start + ((long)bytesPerValue * file.Grid.Width * file.Grid.Height * file.Bands.Count);
        if (file.Source.Length is long length && length < needed)
        {
            throw file.Source.Unreadable(
                "a raster",
                $"it is cut short: it has {length:N0} bytes, and its header needs {needed:N0}"
            );
        }
    }

    /// <summary>A failed reply leaves zeros up to the end of a row, so the file is asked whether it really has one there.</summary>
    /// <param name="values">As they were read, one band after another.</param>
    public void CheckZeros<T>(ReadOnlySpan<int> bands, Window window, ReadOnlySpan<T> values)
        where T : unmanaged
    {
        var places = new List<long>();
        for (int row = 0; row < bands.Length * window.Height; row++)
        {
            if (EqualityComparer<T>.Default.Equals(values[((row + 1) * window.Width) - 1], default))
            {
                var (band, rowOfWindow) = Math.DivRem(row, window.Height);
                places.Add(PlaceOf(bands[band] - 1, window.Y + rowOfWindow, window.Right - 1));
            }
        }

        if (places.Count > 0 && !VirtualFiles.HasZerosAt(file.Source, places, bytesPerValue))
        {
            throw file.Source.Unreadable("a raster", "a reply failed or was cut short");
        }
    }

    private long PlaceOf(long band, long row, long column)
    {
        var (width, height, bands) = (file.Grid.Width, file.Grid.Height, file.Bands.Count);
        long index = interleave switch
        {
            "bip" => (((row * width) + column) * bands) + band,
            "bil" => (((row * bands) + band) * width) + column,
            _ => (((band * height) + row) * width) + column,
        };
        return start + (index * bytesPerValue);
    }
}
