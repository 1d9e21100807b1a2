using System.Numerics.Tensors;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Hyperspectral;

/// <summary>The jump in every spectrum where a second detector takes over. One gain for its bands removes it.</summary>
/// <param name="Join">The second detector's first band.</param>
internal sealed record DetectorStep(int Join, double Gain)
{
    // A spectrum is extended along the line through two bands.
    private const int BandsOnEachSide = 2;

    /// <summary>The first band at or beyond a wavelength, in nanometres.</summary>
    public static int JoinAt(double joinWavelength, double?[] wavelengths)
    {
        int join = Array.FindIndex(wavelengths, wavelength => wavelength >= joinWavelength);
        if (join < BandsOnEachSide || join > wavelengths.Length - BandsOnEachSide)
        {
            throw new InputException(
                InputRole.DetectorJoin,
                "it needs two bands with known wavelengths on either side; "
                    + "give the wavelength in nanometres at which the second detector begins."
            );
        }

        return join;
    }

    /// <summary>
    /// Our own method. Each pixel's spectrum is extended from both sides to the middle of the gap, where the two
    /// should meet. The gain is the median of their ratios.
    /// </summary>
    public static DetectorStep Measure(ColumnSample sample, double?[] wavelengths, int join)
    {
        double middle = (wavelengths[join - 1]!.Value + wavelengths[join]!.Value) / 2;
        float[] fromFirst = Extrapolate(sample, wavelengths, nearBand: join - 1, farBand: join - 2, middle);
        float[] fromSecond = Extrapolate(sample, wavelengths, nearBand: join, farBand: join + 1, middle);
        var ratios = fromFirst.Zip(fromSecond, (first, second) => first / second);
        double gain = new Quantiles(ratios)[0.5];
        if (double.IsNaN(gain) || gain <= 0)
        {
            throw new InputException(
                InputRole.DetectorJoin,
                "the bands on its two sides have no positive values to match; check the wavelength."
            );
        }

        return new DetectorStep(join, gain);
    }

    public double GainOf(int band) => band < Join ? 1 : Gain;

    /// <summary>Corrects the rows in place.</summary>
    public void Correct(ColumnSample rows)
    {
        foreach (float[] values in rows.Bands[Join..])
        {
            TensorPrimitives.Multiply(values, (float)Gain, values);
        }
    }

    private static float[] Extrapolate(ColumnSample sample, double?[] wavelengths, int nearBand, int farBand, double to)
    {
        double nearWavelength = wavelengths[nearBand]!.Value;
        double farWavelength = wavelengths[farBand]!.Value;
        float fraction = (float)((to - nearWavelength) / (farWavelength - nearWavelength));
        return [.. sample.Bands[nearBand].Zip(sample.Bands[farBand], (near, far) => float.Lerp(near, far, fraction))];
    }
}
