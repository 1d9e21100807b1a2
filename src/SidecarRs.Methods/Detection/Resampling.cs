namespace SidecarRs.Methods.Detection;

/// <summary>Brings a measured spectrum to a sensor's bands. Wavelengths are in nanometres.</summary>
public static class Resampling
{
    // Libraries leave out the water absorption bands, and no line may be drawn across those.
    private const double WidestGap = 40;
    private const double SameWavelength = 0.5;

    // A spectrum is finer than a band if this many of its points lie within the band's width.
    private const int FewestPointsInBand = 3;

    // More than so many band widths from the centre, the response is below 0.2%.
    private const double ResponseReach = 1.5;

    /// <summary>What a band would measure; NaN where the spectrum does not reach.</summary>
    /// <param name="spectrum">This is in order of wavelength, and has no missing values.</param>
    /// <param name="width">The band's full width at half maximum, if known.</param>
    public static double At((double Wavelength, double Value)[] spectrum, double centre, double? width)
    {
        int pointsInBand = spectrum.Count(point => Math.Abs(point.Wavelength - centre) <= width / 2);
        if (width is { } knownWidth && pointsInBand >= FewestPointsInBand)
        {
            return UnderGaussianResponse(spectrum, centre, knownWidth);
        }

        int next = Array.FindIndex(spectrum, point => point.Wavelength > centre);
        if (next > 0)
        {
            var below = spectrum[next - 1];
            var above = spectrum[next];
            double gap = above.Wavelength - below.Wavelength;
            if (gap <= Math.Max(WidestGap, width ?? 0))
            {
                return double.Lerp(below.Value, above.Value, (centre - below.Wavelength) / gap);
            }
        }

        int same = Array.FindIndex(spectrum, point => Math.Abs(point.Wavelength - centre) <= SameWavelength);
        return same >= 0 ? spectrum[same].Value : double.NaN;
    }

    private static double UnderGaussianResponse(
        (double Wavelength, double Value)[] spectrum,
        double centre,
        double width
    )
    {
        double weightedSum = 0;
        double totalWeight = 0;
        foreach (var (wavelength, value) in spectrum)
        {
            if (Math.Abs(wavelength - centre) <= ResponseReach * width)
            {
                double halfWidths = 2 * (wavelength - centre) / width;
                double response = Math.Pow(0.5, Math.Pow(halfWidths, 2));
                weightedSum += value * response;
                totalWeight += response;
            }
        }

        return weightedSum / totalWeight;
    }
}
