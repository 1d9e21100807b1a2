using SidecarRs.Methods.Formulas;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Radiometry;

/// <summary>
/// Takes the shading of slopes out of a band. With i as the sun's angle of incidence on the ground and z as its zenith
/// angle, a correction gives the value that the pixel would have where i = z, which is on flat ground.
/// </summary>
/// <param name="Formula">This takes the band's value and cos i, in this order.</param>
/// <param name="Coefficient">C or k.</param>
public sealed record TerrainCorrection(Formula Formula, double Coefficient)
{
    /// <summary>Where the sun hardly reaches, the formulas would divide by nearly zero. So no value is multiplied by more.</summary>
    public const double LargestFactor = 5;

    private static readonly Formula Logarithm = Formula.BuiltIn("ln(x)");

    /// <summary>
    /// x · (cos z + C) / (cos i + C), where C = a / b of the line x = a + b · cos i (Teillet, Guindon and Goodenough
    /// 1982). Null for a band that is no brighter in the sun.
    /// </summary>
    public static TerrainCorrection? FitC(float[] values, float[] cosIncidence, double cosZenith)
    {
        var line = Line.Of(cosIncidence, values);
        if (!Rises(line))
        {
            return null;
        }

        double c = line.Intercept / line.Slope;
        double onFlatGround = cosZenith + c;
        string formula = $"x * {onFlatGround:R} / max({onFlatGround / LargestFactor:R}, light + {c:R})";
        return onFlatGround > 0 ? new TerrainCorrection(Formula.BuiltIn(formula), c) : null;
    }

    /// <summary>
    /// x · (cos z / cos i)^k, where k is the slope of ln x on ln cos i: Minnaert's correction after Smith, Lin
    /// and Ranson 1980, without their term for the angle of view. Null for a band that is no brighter in the sun.
    /// </summary>
    public static TerrainCorrection? FitMinnaert(float[] values, float[] cosIncidence, double cosZenith)
    {
        var line = Line.Of(Logarithms(cosIncidence), Logarithms(values));
        if (!Rises(line))
        {
            return null;
        }

        double k = line.Slope;
        return new TerrainCorrection(
            Formula.BuiltIn($"x * min({LargestFactor}, ({cosZenith:R} / max(0, light))^{k:R})"),
            k
        );
    }

    /// <summary>Warns if much of the ground faces away from the sun.</summary>
    public static void WarnOfShade(float[] cosIncidence, string image, Job job)
    {
        const double NotableShare = 0.002;

        double share = cosIncidence.Count(light => light <= 0) / (double)cosIncidence.Count(float.IsFinite);
        if (share > NotableShare)
        {
            job.Warn(
                $"{share:0.#%} of '{image}' faces away from the sun. The correction is not reliable there, and brightens at most {LargestFactor} times."
            );
        }
    }

    public float[] Apply(float[] values, float[] cosIncidence) =>
        Formula.Evaluate([values, cosIncidence], new float[values.Length]);

    private static bool Rises(Line line) => line.Slope > 0;

    private static float[] Logarithms(float[] values) => Logarithm.Evaluate([values], new float[values.Length]);
}
