using System.Numerics.Tensors;
using MathNet.Numerics.Interpolation;

namespace SidecarRs.Methods.Hyperspectral;

/// <summary>Weights for neighbouring bands that undo a spectrum's shift by a fraction of a band.</summary>
internal static class SpectralShiftKernel
{
    /// <summary>How many bands on each side get a weight.</summary>
    public const int Radius = 8;

    public const int Length = (2 * Radius) + 1;

    private const int Refinements = 6;

    /// <summary>
    /// A shift is modelled as interpolation by a natural cubic spline, which also blurs. Merely shifting back would blur
    /// a second time, so the inverse is found by iterative refinement: what a round trip still lacks is added.
    /// </summary>
    /// <param name="shift">This is measured in bands.</param>
    /// <returns>The weights of the bands from −<see cref="Radius"/> to +<see cref="Radius"/>. They sum to 1.</returns>
    public static double[] Undoing(double shift)
    {
        // Twice as wide as the kernel, so that the spline's ends do not reach it.
        const int Centre = 2 * Radius;
        double[] impulse = new double[(2 * Centre) + 1];
        impulse[Centre] = 1;

        double[] response = Shifted(impulse, -shift);
        double[] lacking = new double[impulse.Length];
        for (int round = 0; round < Refinements; round++)
        {
            double[] roundTrip = Shifted(response, shift);
            TensorPrimitives.Subtract<double>(impulse, roundTrip, lacking);
            TensorPrimitives.Add<double>(response, Shifted(lacking, -shift), response);
        }

        // A filter's weights are its impulse response in reverse.
        double[] weights = response[(Centre - Radius)..(Centre + Radius + 1)];
        Array.Reverse(weights);
        TensorPrimitives.Divide(weights, weights.Sum(), weights);
        return weights;
    }

    private static double[] Shifted(double[] spectrum, double shift)
    {
        double[] bands = [.. spectrum.Select((_, band) => (double)band)];
        var spline = CubicSpline.InterpolateNaturalSorted(bands, spectrum);
        return Array.ConvertAll(bands, band => spline.Interpolate(band + shift));
    }
}
