using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Legends;

namespace SidecarRs.Geo.Rasters;

/// <summary>Writes named bands of continuous values, with NaN as nodata.</summary>
/// <param name="stretch">The values between which QGIS shades the first band; null leaves the style to QGIS.</param>
public sealed class ValueRasterWriter(Destination destination, Tiling tiling, IReadOnlyList<string> bandNames, (double Low, double High)? stretch) : IDisposable
{
    private readonly GeoTiffWriter file = new(destination, tiling, PixelType.Float32, double.NaN, bandNames);

    public void Write(Window tile, IReadOnlyList<float[]> bands) => file.Write(tile, bands);

    public void Complete()
    {
        file.Complete();
        if (stretch is var (low, high))
        {
            QgisStyle.WriteRamp(destination, low, high);
        }
    }

    public void Dispose() => file.Dispose();
}
