namespace SidecarRs.Methods.Atmosphere;

/// <summary>Where the sun and the sensor stand, as seen from the ground. Angles are in degrees.</summary>
/// <param name="RelativeAzimuth">As 6S counts it: 0 where the sensor has the sun behind it.</param>
public sealed record ViewingGeometry(double SunZenith, double ViewZenith, double RelativeAzimuth)
{
    /// <summary>Under a lower sun, the curvature of the atmosphere can no longer be neglected.</summary>
    public const double LargestSunZenith = 80;

    public const double LargestViewZenith = 70;

    public double SunCosine => Math.Cos(double.DegreesToRadians(SunZenith));

    public double ViewCosine => Math.Cos(double.DegreesToRadians(ViewZenith));

    /// <summary>The way down and up again, in thicknesses of the atmosphere.</summary>
    public double AirMass => (1 / SunCosine) + (1 / ViewCosine);

    /// <summary>The cosine of the angle by which a sunbeam must turn to reach the sensor.</summary>
    internal double ScatteringCosine
    {
        get
        {
            double sunSine = Math.Sin(double.DegreesToRadians(SunZenith));
            double viewSine = Math.Sin(double.DegreesToRadians(ViewZenith));
            double across = sunSine * viewSine * Math.Cos(double.DegreesToRadians(RelativeAzimuth));
            return Math.Clamp(-(SunCosine * ViewCosine) - across, -1, 1);
        }
    }
}
