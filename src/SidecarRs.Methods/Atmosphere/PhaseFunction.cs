namespace SidecarRs.Methods.Atmosphere;

/// <summary>
/// How much light a particle scatters by each angle, with a mean of 1 over all directions. For multiple scattering, its
/// narrow forward peak counts as light that was not scattered, and the rest is a short Legendre series (the delta-M
/// method of Wiscombe 1977).
/// </summary>
internal sealed class PhaseFunction
{
    private const int IntegrationSteps = 720;

    private readonly double[] angles;
    private readonly double[] values;

    /// <param name="angles">These are in degrees, rising to 180.</param>
    public PhaseFunction(double[] angles, double[] values)
    {
        this.angles = angles;
        this.values = values;

        // What the table lacks of the whole lies at angles below its first, where every Legendre polynomial is 1.
        double[] moments = Moments(Streams.Count);
        double lacking = 1 - moments[0];
        moments = Array.ConvertAll(moments, moment => moment + lacking);

        ForwardShare = Math.Max(0, moments[^1]);
        Coefficients = new double[Streams.Count];
        for (int degree = 0; degree < Coefficients.Length; degree++)
        {
            Coefficients[degree] = ((2 * degree) + 1) * (moments[degree] - ForwardShare) / (1 - ForwardShare);
        }
    }

    /// <summary>The share of the scattered light that is in the forward peak.</summary>
    public double ForwardShare { get; }

    /// <summary>The coefficients of the Legendre series without the peak.</summary>
    public double[] Coefficients { get; }

    /// <param name="angle">This is in radians.</param>
    public double At(double angle) =>
        Bracket.Of(angles, Math.Max(angles[0], double.RadiansToDegrees(angle))).Geometric(values);

    private double[] Moments(int highestDegree)
    {
        const double Step = Math.PI / IntegrationSteps;

        double[] moments = new double[highestDegree + 1];
        for (int step = 0; step < IntegrationSteps; step++)
        {
            double angle = (step + 0.5) * Step;
            double share = At(angle) * Math.Sin(angle) * Step / 2;
            double[] polynomials = Legendre.Functions(order: 0, highestDegree, Math.Cos(angle));
            for (int degree = 0; degree <= highestDegree; degree++)
            {
                moments[degree] += share * polynomials[degree];
            }
        }

        return moments;
    }
}
