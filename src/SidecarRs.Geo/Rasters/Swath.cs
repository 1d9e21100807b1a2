using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;

namespace SidecarRs.Geo.Rasters;

/// <summary>A circular orbit.</summary>
/// <param name="Inclination">This is in degrees.</param>
/// <param name="Altitude">This is in metres.</param>
internal sealed record Orbit(double Inclination, double Altitude)
{
    private const double EarthRadius = 6_371_000;

    // These are GM in m³/s², and the speed of the equator in m/s.
    private const double Gravity = 3.986e14;
    private const double EquatorSpeed = 465.1;

    public static Orbit Landsat { get; } = new(98.2, 705_000);

    public static Orbit EarlyLandsat { get; } = new(99.2, 917_000);

    public static Orbit Sentinel2 { get; } = new(98.62, 786_000);

    public static Orbit Enmap { get; } = new(97.96, 653_000);

    /// <summary>The view's zenith angle grows by so much for each metre from the track, since the ground curves away too.</summary>
    public double DegreesPerMetre => double.RadiansToDegrees((1 / Altitude) + (1 / EarthRadius));

    /// <summary>Turns the angle by which the sensor looks aside into the zenith angle at the ground. Both are in degrees.</summary>
    public double ZenithFor(double offNadir)
    {
        double sine = Math.Sin(double.DegreesToRadians(Math.Abs(offNadir))) * (EarthRadius + Altitude) / EarthRadius;
        return double.RadiansToDegrees(Math.Asin(Math.Min(1, sine)));
    }

    /// <summary>Gives the direction of the track on the turning Earth, in degrees clockwise from north.</summary>
    public double HeadingAt(double latitude, bool isAscending)
    {
        double speed = Math.Sqrt(Gravity / (EarthRadius + Altitude)) * EarthRadius / (EarthRadius + Altitude);
        double parallel = Math.Cos(double.DegreesToRadians(latitude));
        double eastward = Math.Clamp(Math.Cos(double.DegreesToRadians(Inclination)) / parallel, -1, 1);
        double northward = (isAscending ? 1 : -1) * Math.Sqrt(1 - (eastward * eastward));
        return double.RadiansToDegrees(Math.Atan2((speed * eastward) - (EquatorSpeed * parallel), speed * northward));
    }
}

/// <summary>Says how the view changes across a scene, from the view at its centre.</summary>
/// <param name="Azimuth">This is the direction across the track, in degrees clockwise from north.</param>
public sealed record Swath(double Longitude, double Latitude, double Azimuth, double DegreesPerMetre)
{
    // No scene reaches so many metres from its centre. Bands that lie farther away do not belong where the metadata says.
    private const double FarthestGround = 150_000;

    /// <summary>Gives, for a window of a grid, the degrees by which each pixel's view is turned towards the azimuth.</summary>
    /// <returns>The function. It gives no angles if the grid has no place on the Earth, or lies outside the scene.</returns>
    public Func<Window, float[]> TurnsOn(Grid grid, Source source)
    {
        using var toDegrees = CrsTransform.IfAnyBetween(grid.Crs, Wgs84.Crs, source, out bool exists);
        if (grid.Crs is null || !exists)
        {
            return _ => [];
        }

        return TurnsOn(grid, source, toDegrees);
    }

    internal static Swath? Over(
        IReadOnlyList<(double Longitude, double Latitude)> outline,
        Orbit orbit,
        bool isAscending = false
    )
    {
        if (Centroid(outline) is not var (longitude, latitude))
        {
            return null;
        }

        return new Swath(longitude, latitude, orbit.HeadingAt(latitude, isAscending) + 90, orbit.DegreesPerMetre);
    }

    internal static Swath? Parse(string text)
    {
        double[] numbers =
        [
            .. text.Split(' ').Select(word => double.TryParse(word, out double number) ? number : double.NaN),
        ];
        return numbers.Length == 4 && numbers.All(double.IsFinite)
            ? new Swath(numbers[0], numbers[1], numbers[2], numbers[3])
            : null;
    }

    internal string ToText() => $"{Longitude} {Latitude} {Azimuth} {DegreesPerMetre}";

    /// <summary>Longitudes count from the first corner's, so that the date line does no harm.</summary>
    private static (double Longitude, double Latitude)? Centroid(
        IReadOnlyList<(double Longitude, double Latitude)> outline
    )
    {
        (double X, double Y)[] corners =
        [
            .. outline.Select(corner =>
                (Math.IEEERemainder(corner.Longitude - outline[0].Longitude, 360), corner.Latitude)
            ),
        ];
        var (area, x, y) = (0.0, 0.0, 0.0);
        foreach (var (from, to) in corners.Zip([.. corners.Skip(1), .. corners.Take(1)]))
        {
            double cross = (from.X * to.Y) - (to.X * from.Y);
            area += cross;
            x += (from.X + to.X) * cross;
            y += (from.Y + to.Y) * cross;
        }

        return Math.Abs(area) > 0 ? (outline[0].Longitude + (x / (3 * area)), y / (3 * area)) : null;
    }

    /// <summary>Within a scene the angle is a plane over the pixels, which is measured at the scene's centre.</summary>
    private Func<Window, float[]> TurnsOn(Grid grid, Source source, CrsTransform? toDegrees)
    {
        using var toGrid = CrsTransform.Between(Wgs84.Crs, grid.Crs, source);
        double[] centreX = [Longitude];
        double[] centreY = [Latitude];
        toGrid?.Apply(centreX, centreY);
        var (column, row) = grid.PixelPlace(centreX[0], centreY[0]);

        (double East, double North) Step(int across, int down)
        {
            var place = grid.Place(column + across, row + down);
            double[] x = [place.X];
            double[] y = [place.Y];
            toDegrees?.Apply(x, y);
            return Wgs84.Offset((Longitude, Latitude), (x[0], y[0]));
        }

        var (ofColumn, ofRow) = (Step(1, 0), Step(0, 1));
        double metresAway = double.Hypot(
            (Math.Clamp(column, 0, grid.Width) - column) * double.Hypot(ofColumn.East, ofColumn.North),
            (Math.Clamp(row, 0, grid.Height) - row) * double.Hypot(ofRow.East, ofRow.North)
        );
        if (!(metresAway < FarthestGround))
        {
            return _ => [];
        }

        // Seen from ground that lies towards the azimuth, the sensor stands the other way.
        var (east, north) = Math.SinCos(double.DegreesToRadians(Azimuth));
        double perColumn = -DegreesPerMetre * ((ofColumn.East * east) + (ofColumn.North * north));
        double perRow = -DegreesPerMetre * ((ofRow.East * east) + (ofRow.North * north));
        return window =>
        {
            float[] turns = new float[window.Pixels];
            for (int y = 0; y < window.Height; y++)
            {
                double atLeft = (perRow * (window.Y + y + 0.5 - row)) + (perColumn * (window.X + 0.5 - column));
                for (int x = 0; x < window.Width; x++)
                {
                    turns[(y * window.Width) + x] = (float)(atLeft + (perColumn * x));
                }
            }

            return turns;
        };
    }
}
