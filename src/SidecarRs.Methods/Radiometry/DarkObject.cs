using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Radiometry;

/// <summary>
/// Dark-object subtraction (Chavez 1996). A scene's darkest ground reflects about 1%, so what it shows beyond that is
/// haze: surface reflectance = (reflectance at the top of the atmosphere − haze) / transmittance.
/// </summary>
public static class DarkObject
{
    // The very darkest pixel is not taken, since it may be noise.
    private const double DarkShare = 0.0001;
    private const double DarkReflectance = 0.01;

    // This wavelength is in nanometres.
    private const double ScatteredBelow = 1000;

    /// <summary>
    /// Whether the COST model takes the cosine of the sun's zenith angle as this band's transmittance. For longer
    /// wavelengths, and for all bands in DOS1, it is 1.
    /// </summary>
    public static bool IsAttenuated(double wavelength) => wavelength < ScatteredBelow;

    /// <param name="reflectances">These are taken at the top of the atmosphere, from all over the scene.</param>
    /// <returns>The haze. It is never negative, and 0 for a band without data.</returns>
    public static double Haze(float[] reflectances, double transmittance)
    {
        double darkest = new Quantiles(reflectances)[DarkShare];
        return double.MaxNumber(0, darkest - (DarkReflectance * transmittance));
    }
}
