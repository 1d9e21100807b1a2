using SidecarRs.Geo.Gdal;

namespace SidecarRs.Geo.Rasters;

/// <summary>What an image's values are once they are scaled.</summary>
public enum Quantity
{
    Unknown,
    SurfaceReflectance,
    TopReflectance,

    /// <summary>Radiance is in W/(m² sr µm).</summary>
    Radiance,
}

/// <summary>Where the sensor stands, as seen from the ground.</summary>
/// <param name="Zenith">This is in degrees.</param>
/// <param name="Azimuth">This is in degrees clockwise from north.</param>
public sealed record View(double Zenith, double Azimuth)
{
    public static View Nadir { get; } = new(0, 0);
}

/// <summary>How an image was taken and what its values are. The preparation tools record it in what they write.</summary>
public sealed record Acquisition(Quantity Quantity, Sun? Sun, View? View)
{
    private const string QuantityKey = "SIDECAR_RS_QUANTITY";
    private const string SunElevationKey = "SUN_ELEVATION";
    private const string SunAzimuthKey = "SUN_AZIMUTH";
    private const string ViewZenithKey = "VIEW_ZENITH";
    private const string ViewAzimuthKey = "VIEW_AZIMUTH";

    public static Acquisition Unknown { get; } = new(Quantity.Unknown, Sun: null, View: null);

    internal List<(string Key, string Value)> Metadata
    {
        get
        {
            List<(string, string)> items = Quantity == Quantity.Unknown ? [] : [(QuantityKey, $"{Quantity}")];
            if (Sun is not null)
            {
                items.AddRange([(SunElevationKey, $"{Sun.Elevation}"), (SunAzimuthKey, $"{Sun.Azimuth}")]);
            }

            if (View is not null)
            {
                items.AddRange([(ViewZenithKey, $"{View.Zenith}"), (ViewAzimuthKey, $"{View.Azimuth}")]);
            }

            return items;
        }
    }

    internal static Acquisition Of(RasterFile file)
    {
        double? Angle(string key) =>
            double.TryParse(file.Metadata(key), out double angle) && double.IsFinite(angle) ? angle : null;

        var sun = (Angle(SunElevationKey), Angle(SunAzimuthKey)) is (double elevation, double sunAzimuth)
            ? new Sun(elevation, sunAzimuth)
            : null;
        var view = (Angle(ViewZenithKey), Angle(ViewAzimuthKey)) is (double zenith, double viewAzimuth)
            ? new View(zenith, viewAzimuth)
            : null;
        var quantity = Array.Find(Enum.GetValues<Quantity>(), one => $"{one}" == file.Metadata(QuantityKey));
        return new Acquisition(quantity, sun, view);
    }
}
