using SidecarRs.Geo.Grids;

namespace SidecarRs.Geo.Gdal;

/// <summary>A place or a direction in metres, along axes through the Earth's centre.</summary>
internal readonly record struct Geocentric(double X, double Y, double Z)
{
    public static Geocentric operator -(Geocentric a, Geocentric b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public double Length => double.Hypot(double.Hypot(X, Y), Z);

    public Geocentric Cross(Geocentric other) =>
        new((Y * other.Z) - (Z * other.Y), (Z * other.X) - (X * other.Z), (X * other.Y) - (Y * other.X));
}

/// <summary>The WGS 84 ellipsoid, on which pixels are measured. Longitudes and latitudes are in degrees.</summary>
internal static class Wgs84
{
    private const int EpsgCode = 4326;

    // a in metres, and e².
    private const double EquatorialRadius = 6_378_137;
    private const double EccentricitySquared = 0.00669437999014;

    public static Crs Crs => Crs.FromEpsg(EpsgCode);

    public static Geocentric ToGeocentric(double longitude, double latitude)
    {
        var (sinLatitude, cosLatitude) = Math.SinCos(double.DegreesToRadians(latitude));
        var (sinLongitude, cosLongitude) = Math.SinCos(double.DegreesToRadians(longitude));
        double primeVerticalRadius = EquatorialRadius / Math.Sqrt(CurvatureTerm(sinLatitude));
        return new Geocentric(
            primeVerticalRadius * cosLatitude * cosLongitude,
            primeVerticalRadius * cosLatitude * sinLongitude,
            primeVerticalRadius * (1 - EccentricitySquared) * sinLatitude
        );
    }

    /// <summary>The metres from one place to another that is close to it, across the date line too.</summary>
    public static (double East, double North) Offset(
        (double Longitude, double Latitude) from,
        (double Longitude, double Latitude) to
    )
    {
        double degreesEast = Math.IEEERemainder(to.Longitude - from.Longitude, 360);
        double degreesNorth = to.Latitude - from.Latitude;

        // With W² = 1 − e² sin²φ and N = a / W, a parallel has the radius N cos φ and the meridian N (1 − e²) / W².
        var (sinLatitude, cosLatitude) = Math.SinCos(double.DegreesToRadians(from.Latitude));
        double curvatureTerm = CurvatureTerm(sinLatitude);
        double metresPerDegree = double.DegreesToRadians(EquatorialRadius) / Math.Sqrt(curvatureTerm);
        double east = degreesEast * metresPerDegree * cosLatitude;
        double north = degreesNorth * metresPerDegree * (1 - EccentricitySquared) / curvatureTerm;
        return (east, north);
    }

    /// <summary>W² = 1 − e² sin²φ, which occurs in both radii of curvature.</summary>
    private static double CurvatureTerm(double sinLatitude) => 1 - (EccentricitySquared * sinLatitude * sinLatitude);
}
