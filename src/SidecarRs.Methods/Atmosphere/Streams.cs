using MathNet.Numerics.Integration;

namespace SidecarRs.Methods.Atmosphere;

/// <summary>The directions along which light is followed: a Gauss rule for each hemisphere, and last the sensor's.</summary>
internal sealed class Streams(double viewCosine)
{
    /// <summary>This counts the streams without the sensor's. It is also the index of that one.</summary>
    public const int Count = 2 * PerHemisphere;

    private const int PerHemisphere = 12;

    private static readonly GaussLegendreRule Rule = new(0, 1, PerHemisphere);

    /// <summary>The cosines of the zenith angles. They are positive for light that rises.</summary>
    public double[] Cosines { get; } = [.. Rule.Abscissas.Select(cosine => -cosine), .. Rule.Abscissas, viewCosine];

    /// <summary>They sum to 1 in each hemisphere. The sensor's direction takes no part in any integral.</summary>
    public double[] Weights { get; } = [.. Rule.Weights, .. Rule.Weights, 0];

    /// <summary>The irradiance over π that falling light of these intensities gives.</summary>
    public double FallingFlux(ReadOnlySpan<double> intensities)
    {
        double flux = 0;
        for (int stream = 0; stream < PerHemisphere; stream++)
        {
            flux += 2 * Weights[stream] * -Cosines[stream] * intensities[stream];
        }

        return flux;
    }
}
