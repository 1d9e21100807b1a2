using SidecarRs.Methods.Formulas;

namespace SidecarRs.Methods.Features;

/// <summary>The slopes of a spectrum, and their change between two dates (Chen et al. 2013).</summary>
public static class SpectralGradients
{
    private const double NanometresPerMicrometre = 1000;

    private static readonly Formula AbsoluteDifference = Formula.BuiltIn("abs(after - before)");

    /// <summary>The slope between each two neighbouring bands, per micrometre.</summary>
    /// <param name="spectrum">This is in order of wavelength, in nanometres.</param>
    /// <param name="parameter">This parameter is blamed if there are too few bands.</param>
    public static Feature[] Of(IEnumerable<(Feature Feature, double Wavelength)> spectrum, string parameter, Job job)
    {
        var bands = spectrum.DistinctBy(band => band.Wavelength).ToArray();
        if (bands.Length < 2)
        {
            throw new InputException(
                parameter,
                $"a spectral gradient needs two or more bands with known wavelengths; give '{job.NameOf(InputRole.Wavelengths)}' or '{job.NameOf(InputRole.Sensor)}'."
            );
        }

        var gradients = new List<Feature>();
        foreach (var (lower, upper) in bands.Zip(bands[1..]))
        {
            string name = $"gradient {lower.Wavelength:0.#}–{upper.Wavelength:0.#} nm";
            double weight = NanometresPerMicrometre / (upper.Wavelength - lower.Wavelength);
            gradients.Add(new LinearFeature(name, [lower.Feature, upper.Feature], [-weight, weight], 0));
        }

        return [.. gradients];
    }

    /// <summary>The spectral gradient difference, |ΔG| = Σ |after − before|.</summary>
    public static Feature Change(string name, IEnumerable<(Feature Before, Feature After)> gradients)
    {
        var changes = new List<Feature>();
        foreach (var (before, after) in gradients)
        {
            changes.Add(new FormulaFeature($"|Δ{before.Variable}|", AbsoluteDifference, [after, before]));
        }

        return LinearFeature.Sum(name, changes) with
        {
            Variable = "|ΔG|",
        };
    }
}
