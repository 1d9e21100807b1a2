using SidecarRs.Geo.Gdal;

namespace SidecarRs.Geo.Products;

/// <param name="Elevation">In degrees above the horizon.</param>
/// <param name="Azimuth">In degrees clockwise from north.</param>
public sealed record Sun(double Elevation, double Azimuth)
{
    private const string ElevationKey = "SUN_ELEVATION";
    private const string AzimuthKey = "SUN_AZIMUTH";

    public double CosineOfZenith => Math.Sin(double.DegreesToRadians(Elevation));

    internal (string Key, string Value)[] Metadata => [(ElevationKey, $"{Elevation}"), (AzimuthKey, $"{Azimuth}")];

    /// <summary>As the preparation tools record it in an image; null if they have not.</summary>
    internal static Sun? Of(RasterFile file)
    {
        bool hasElevation = double.TryParse(file.Metadata(ElevationKey), out double elevation);
        bool hasAzimuth = double.TryParse(file.Metadata(AzimuthKey), out double azimuth);
        return hasElevation && hasAzimuth ? new Sun(elevation, azimuth) : null;
    }
}
