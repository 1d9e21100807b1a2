using System.Numerics;

namespace SidecarRs.Methods.Atmosphere;

/// <summary>Where the sun and the sensor stand, as seen from the ground. Angles are in degrees.</summary>
/// <param name="RelativeAzimuth">As 6S counts it: 0 where the sensor has the sun behind it.</param>
public sealed record ViewingGeometry(double SunZenith, double ViewZenith, double RelativeAzimuth)
{
    /// <summary>Under a lower sun, the curvature of the atmosphere can no longer be neglected.</summary>
    public const double LargestSunZenith = 80;

    public const double LargestViewZenith = 70;

    /// <summary>If the view changes across the scene, it turns towards this azimuth, which counts from the sun's.</summary>
    public double? AcrossTrack { get; init; }

    public double SunCosine => Math.Cos(double.DegreesToRadians(SunZenith));

    public double ViewCosine => Math.Cos(double.DegreesToRadians(ViewZenith));

    /// <summary>The way down and up again, in thicknesses of the atmosphere.</summary>
    public double AirMass => (1 / SunCosine) + (1 / ViewCosine);

    /// <summary>Gives the geometry where the sensor stands so many degrees further across its track.</summary>
    internal ViewingGeometry Turned(double degrees)
    {
        var own = Complex.FromPolarCoordinates(ViewZenith, double.DegreesToRadians(RelativeAzimuth));
        var view = own + Complex.FromPolarCoordinates(degrees, double.DegreesToRadians(AcrossTrack ?? 0));
        return new ViewingGeometry(SunZenith, view.Magnitude, double.RadiansToDegrees(view.Phase));
    }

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
