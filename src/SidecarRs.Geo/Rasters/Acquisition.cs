using SidecarRs.Geo.Gdal;
using SidecarRs.Methods.Bands;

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
    /// <summary>If it is known, the angles hold at the scene's centre, and this gives them elsewhere.</summary>
    public Swath? Swath { get; init; }

    /// <summary>Gives the view of a Landsat scene.</summary>
    /// <param name="worldRow">This is the scene's row in the Worldwide Reference System.</param>
    /// <param name="roll">The sensor looked so many degrees to the left of its track.</param>
    internal static View OfLandsat(
        IReadOnlyList<(double, double)> outline,
        Sensor sensor,
        double? worldRow,
        double roll
    )
    {
        var orbit = sensor == Sensor.EarlyMss ? Orbit.EarlyLandsat : Orbit.Landsat;
        var swath = Swath.Over(outline, orbit, isAscending: worldRow is > 122 and < 246);
        return swath is null
            ? new View(0, 0)
            : new View(orbit.ZenithFor(roll), swath.Azimuth + (roll < 0 ? 180 : 0)) { Swath = swath };
    }
}

/// <summary>How an image was taken and what its values are. The preparation tools record it in what they write.</summary>
public sealed record Acquisition(Quantity Quantity, Sun? Sun, View? View)
{
    private const string QuantityKey = "SIDECAR_RS_QUANTITY";
    private const string SunElevationKey = "SUN_ELEVATION";
    private const string SunAzimuthKey = "SUN_AZIMUTH";
    private const string ViewZenithKey = "VIEW_ZENITH";
    private const string ViewAzimuthKey = "VIEW_AZIMUTH";
    private const string GroundHeightKey = "SIDECAR_RS_GROUND_HEIGHT";
    private const string SwathKey = "SIDECAR_RS_SWATH";

    public static Acquisition Unknown { get; } = new(Quantity.Unknown, Sun: null, View: null);

    /// <summary>This is the height of the ground in metres, if the metadata gives it.</summary>
    public double? GroundHeight { get; init; }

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

            if (View?.Swath is { } swath)
            {
                items.Add((SwathKey, swath.ToText()));
            }

            if (GroundHeight is not null)
            {
                items.Add((GroundHeightKey, $"{GroundHeight}"));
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
            ? new View(zenith, viewAzimuth) { Swath = Swath.Parse(file.Metadata(SwathKey)) }
            : null;
        var quantity = Array.Find(Enum.GetValues<Quantity>(), one => $"{one}" == file.Metadata(QuantityKey));
        return new Acquisition(quantity, sun, view) { GroundHeight = Angle(GroundHeightKey) };
    }
}
