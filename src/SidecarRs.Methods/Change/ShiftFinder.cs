using System.Numerics;
using MathNet.Numerics.IntegralTransforms;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Change;

/// <summary>What lies at a place in the reference lies this far to the right and down in the image, in pixels.</summary>
public sealed record Shift(double X, double Y, double Correlation);

/// <summary>
/// Measures how far two images are apart: whole pixels by phase correlation (Kuglin and Hines 1975), then the fraction
/// by least-squares matching with a free gain and offset (Lucas and Kanade 1981).
/// </summary>
public static class ShiftFinder
{
    private const int FewestPixels = 400;
    private const int MostSteps = 20;

    // The step is in pixels.
    private const double SettledStep = 1e-3;

    // 1 would keep the phase alone. A little of the magnitude keeps frequencies that hold only noise from counting fully.
    private const double Whitening = 0.75;

    /// <param name="pair">The reference, then the image.</param>
    /// <returns>The shift, or null if the images share too few pixels or do not match.</returns>
    public static Shift? Find(Planes pair, CancellationToken cancellation)
    {
        if (FeatureColumns.CompleteRows(pair.Values).Length < FewestPixels)
        {
            return null;
        }

        var (x, y) = WholePixels(pair);
        return Refine(pair, x, y, cancellation);
    }

    private static (double X, double Y) WholePixels(Planes pair)
    {
        var reference = FourierSpectrum(pair.Values[0], pair.Width, pair.Height);
        var image = FourierSpectrum(pair.Values[1], pair.Width, pair.Height);
        var correlation = new Complex[reference.Length];
        for (int i = 0; i < correlation.Length; i++)
        {
            var crossPower = Complex.Conjugate(reference[i]) * image[i];

            // The tiny term only prevents 0 / 0.
            correlation[i] = crossPower / (Math.Pow(crossPower.Magnitude, Whitening) + 1e-30);
        }

        Transform(correlation, pair.Width, pair.Height, Fourier.Inverse);
        int peak = Enumerable.Range(0, correlation.Length).MaxBy(pixel => correlation[pixel].Real);

        // A peak in the second half stands for a negative shift.
        var (row, column) = Math.DivRem(peak, pair.Width);
        return (Math.IEEERemainder(column, pair.Width), Math.IEEERemainder(row, pair.Height));
    }

    /// <summary>Fits reference = offset + gain · (image + Δx · ∂image/∂x + Δy · ∂image/∂y), moves, and fits again.</summary>
    private static Shift? Refine(Planes pair, double x, double y, CancellationToken cancellation)
    {
        const int Terms = 3;
        float[] reference = Blurred(pair.Values[0], pair.Width);
        float[] image = Blurred(pair.Values[1], pair.Width);
        for (int step = 0; step < MostSteps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            float[] moved = Moved(image, pair.Width, x, y);
            float[][] termsAndReference = [moved, Slope(moved, step: 1), Slope(moved, step: pair.Width), reference];
            var scatter = Scatter.Of(termsAndReference, weights: null, cancellation);
            var covariance = scatter.Covariance;
            var fit = covariance.SubMatrix(0, Terms, 0, Terms).Solve(covariance.Column(Terms, 0, Terms));
            double gain = fit[0];
            if (scatter.Weight < FewestPixels || double.IsNaN(gain) || gain <= 0)
            {
                return null;
            }

            // The slopes only hold within a pixel.
            x += Math.Clamp(fit[1] / gain, -1, 1);
            y += Math.Clamp(fit[2] / gain, -1, 1);
            if (double.Hypot(fit[1], fit[2]) < SettledStep * gain)
            {
                return new Shift(x, y, Line.Of(scatter, 0, Terms).Correlation);
            }
        }

        return null;
    }

    private static float[] Moved(float[] image, int width, double x, double y)
    {
        double[] columns = [.. image.Select((_, pixel) => (pixel % width) + 0.5 + x)];
        double[] rows = [.. image.Select((_, pixel) => (pixel / width) + 0.5 + y)];
        return Interpolator.At(image, width, columns, rows, Interpolation.Cubic);
    }

    /// <summary>Interpolation bends the finest detail, which would pull the shift towards whole or half pixels.</summary>
    private static float[] Blurred(float[] values, int width)
    {
        // With the first column missing, no filter wraps round from one row into the next.
        float[] fenced = [.. values.Select((value, pixel) => pixel % width == 0 ? float.NaN : value)];
        float[] alongRows = Smooth(fenced, step: 1);
        return Smooth(alongRows, step: width);
    }

    private static float[] Smooth(float[] values, int step) =>
        Filter(values, step, (before, own, after) => (before + own + own + after) / 4);

    private static float[] Slope(float[] values, int step) =>
        Filter(values, step, (before, _, after) => (after - before) / 2);

    /// <summary>Combines each value with those a step before and after it; missing where there are none.</summary>
    private static float[] Filter(float[] values, int step, Func<float, float, float, float> combine)
    {
        float[] filtered = new float[values.Length];
        Array.Fill(filtered, float.NaN);
        for (int i = step; i < values.Length - step; i++)
        {
            filtered[i] = combine(values[i - step], values[i], values[i + step]);
        }

        return filtered;
    }

    /// <summary>Tapered, since the image's edges would otherwise match best without any shift.</summary>
    private static Complex[] FourierSpectrum(float[] values, int width, int height)
    {
        static double Taper(int index, int count) => Math.Sin(Math.PI * (index + 0.5) / count);

        double mean = values.Where(float.IsFinite).Average();
        var spectrum = new Complex[values.Length];
        for (int pixel = 0; pixel < values.Length; pixel++)
        {
            if (!float.IsNaN(values[pixel]))
            {
                spectrum[pixel] = (values[pixel] - mean) * Taper(pixel % width, width) * Taper(pixel / width, height);
            }
        }

        Transform(spectrum, width, height, Fourier.Forward);
        return spectrum;
    }

    /// <summary>Rows, then columns. Math.NET's own two-dimensional transform needs a native library.</summary>
    private static void Transform(Complex[] values, int width, int height, Action<Complex[]> transform)
    {
        void TransformLine(int first, int step, int count)
        {
            Complex[] line = [.. Enumerable.Range(0, count).Select(i => values[first + (i * step)])];
            transform(line);
            for (int i = 0; i < count; i++)
            {
                values[first + (i * step)] = line[i];
            }
        }

        for (int row = 0; row < height; row++)
        {
            TransformLine(first: row * width, step: 1, count: width);
        }

        for (int column = 0; column < width; column++)
        {
            TransformLine(first: column, step: width, count: height);
        }
    }
}
