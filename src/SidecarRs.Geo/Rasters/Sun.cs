namespace SidecarRs.Geo.Rasters;

/// <param name="Elevation">This is in degrees above the horizon.</param>
/// <param name="Azimuth">This is in degrees clockwise from north.</param>
public sealed record Sun(double Elevation, double Azimuth)
{
    public double CosineOfZenith => Math.Sin(double.DegreesToRadians(Elevation));

    /// <summary>Gives cos i, for the angle i between the sun and the ground's normal (−slope east, −slope north, 1).</summary>
    public float[] Illuminate(float[] slopesEast, float[] slopesNorth)
    {
        var (east, north) = Math.SinCos(double.DegreesToRadians(Azimuth));
        var (up, level) = Math.SinCos(double.DegreesToRadians(Elevation));
        float[] cosines = new float[slopesEast.Length];
        for (int pixel = 0; pixel < cosines.Length; pixel++)
        {
            var (slopeEast, slopeNorth) = (slopesEast[pixel], slopesNorth[pixel]);
            double slopeTowardsSun = (slopeEast * east) + (slopeNorth * north);
            double lengthOfNormal = Math.Sqrt(1 + (slopeEast * slopeEast) + (slopeNorth * slopeNorth));
            cosines[pixel] = (float)((up - (level * slopeTowardsSun)) / lengthOfNormal);
        }

        return cosines;
    }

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
