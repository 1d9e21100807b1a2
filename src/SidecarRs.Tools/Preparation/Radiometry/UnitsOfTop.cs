using SidecarRs.Methods.Atmosphere;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Tools.Preparation.Radiometry;

/// <summary>Refuses values that no scene under an atmosphere can have. Wrong units would otherwise give a plausible image.</summary>
internal static class UnitsOfTop
{
    // Up to so many nanometres, clean air alone is brighter than much of the ground.
    private const double LongestHazy = 700;

    // A reflectance that nothing stays under in every band, and how far values may sink below the air's own.
    private const double DarkestScene = 0.005;
    private const double LeastShareOfAir = 0.8;

    private const string Remedy =
        "check 'quantity', and give the 'scale' that turns the values into reflectance from 0 to 1, or into W/(m² sr µm), which is 10 for µW/(cm² sr nm)";

    /// <param name="clear">The bands that see the ground.</param>
    public static void Check(ScenePixels scene, int[] clear, Weather cleanAir)
    {
        var values = Array.ConvertAll(clear, band => new Quantiles(scene.Top[band]));
        var brightest = values.Where(band => band.Count > 0).MaxBy(band => band[0.5]);
        if (brightest is null)
        {
            throw new InputException(
                "input",
                "no band that sees the ground holds data; check the image, its wavelengths and the mask."
            );
        }

        double median = new Quantiles(values.Select(band => (float)band[0.5]))[0.5];
        if (median > 1.2 || brightest[0.5] is > ValueLevels.HighestReflectance or < DarkestScene)
        {
            throw new InputException(
                "scale",
                $"half of the scene would have a reflectance {(brightest[0.5] < DarkestScene ? "under" : "over")} {brightest[0.5]:G2} at the top of the atmosphere; {Remedy}."
            );
        }

        // The shortest bands of a spectrometer are often poorly calibrated, so no single one decides.
        var shares = new List<float>();
        foreach (var (band, ofBand) in clear.Zip(values).Where(one => scene.Bands[one.First].Centre < LongestHazy))
        {
            double air = scene.Sky.TermsOf(scene.Bands[band], cleanAir, cleanAir.Height).Path;
            shares.Add((float)(ofBand[0.5] / air));
        }

        if (new Quantiles(shares)[0.1] < LeastShareOfAir)
        {
            throw new InputException(
                "scale",
                $"most of the scene is darker than clean air alone, as if it were surface reflectance already or far above the given height; {Remedy}."
            );
        }
    }
}
