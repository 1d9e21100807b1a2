namespace SidecarRs.Geo.Rasters;

/// <param name="Elevation">This is in degrees above the horizon.</param>
/// <param name="Azimuth">This is in degrees clockwise from north.</param>
public sealed record Sun(double Elevation, double Azimuth)
{
    public double CosineOfZenith => Math.Sin(double.DegreesToRadians(Elevation));

    /// <summary>Gives the sun's distance in astronomical units. The ellipse is right to about 0.0003.</summary>
    public static double DistanceOn(DateTime date)
    {
        const double Eccentricity = 0.01672;
        const double DegreesPerDay = 0.9856;
        const int DayOfPerihelion = 4;

        double anomaly = double.DegreesToRadians(DegreesPerDay * (date.DayOfYear - DayOfPerihelion));
        return 1 - (Eccentricity * Math.Cos(anomaly));
    }
}
