namespace SidecarRs.Methods.Hyperspectral;

/// <summary>
/// EO-1 Hyperion's Level 1 bands, counted from 1. They lie on two detectors: visible and near infrared (VNIR), and
/// shortwave infrared (SWIR).
/// </summary>
public static class Hyperion
{
    public const int BandCount = 242;

    /// <summary>The width is in nanometres. Hyperion's bands are from 10.3 to 11.5 wide.</summary>
    public const double BandWidth = 10.9;

    private const int FirstSwirBand = 71;

    // These wavelengths are in nanometres.
    private const double FirstVnirWavelength = 355.59;
    private const double VnirSpacing = 10.1752;
    private const double FirstSwirWavelength = 851.92;
    private const double SwirSpacing = 10.0887;

    // These factors come from the USGS EROS note "Differences between Level 1 and Level 1A Hyperion data sets".
    private const double VnirCountsPerRadiance = 40;
    private const double SwirCountsPerRadiance = 80;

    /// <summary>Gives a band's wavelength in nanometres. Bands are evenly spaced between each detector's first and last.</summary>
    public static double Wavelength(int band)
    {
        double wavelength =
            band < FirstSwirBand
                ? FirstVnirWavelength + ((band - 1) * VnirSpacing)
                : FirstSwirWavelength + ((band - FirstSwirBand) * SwirSpacing);
        return Math.Round(wavelength, 2);
    }

    /// <summary>The bands' numbers if all wavelengths are Hyperion's, as in a cube that was cleaned; otherwise null.</summary>
    public static int[]? BandsAt(IReadOnlyList<double?> wavelengths)
    {
        // The tolerance is in nanometres. Where the detectors overlap, their bands lie over 2 nm apart.
        const double Tolerance = 0.6;
        const int FewestToTell = 10;

        int BandAt(double? wavelength) =>
            Enumerable
                .Range(1, BandCount)
                .FirstOrDefault(band => wavelength - Wavelength(band) is > -Tolerance and < Tolerance);

        int[] bands = [.. wavelengths.Select(BandAt)];
        return bands.Length >= FewestToTell && !bands.Contains(0) ? bands : null;
    }

    /// <summary>The radiance of a stored 1, in W/(m² sr µm).</summary>
    public static double RadianceScale(int band) =>
        1 / (band < FirstSwirBand ? VnirCountsPerRadiance : SwirCountsPerRadiance);

    /// <summary>The bands at both ends of each detector are not.</summary>
    public static bool IsCalibrated(int band) => band is (>= 8 and <= 57) or (>= 77 and <= 224);
}
