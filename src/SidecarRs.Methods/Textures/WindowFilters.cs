using System.Numerics;
using System.Numerics.Tensors;

namespace SidecarRs.Methods.Textures;

/// <summary>
/// Textures of the values themselves, without grey levels. For each place in the window the whole tile is shifted, as
/// one long array. What wraps round the tile's edges lands in its halo, which is thrown away.
/// </summary>
internal static class WindowFilters
{
    /// <summary>
    /// The magnitude of a Gabor filter's response (Daugman 1985), as a mean over the directions. The kernel sums to
    /// zero, so it can be applied to differences from the centre, and a missing neighbour counts as equal to that.
    /// </summary>
    public static float[] Gabor(
        float[] values,
        int width,
        TextureSettings settings,
        float[] result,
        CancellationToken cancellation
    )
    {
        int radius = settings.Size / 2;
        var (start, length) = Interior(values, width, radius);
        var side = Enumerable.Range(-radius, settings.Size);
        (int X, int Y)[] places = [.. from y in side from x in side select (x, y)];
        var kernels = Array.ConvertAll(settings.Directions, direction => GaborKernel(places, settings.Size, direction));

        float[][] real = Array.ConvertAll(kernels, _ => new float[length]);
        float[][] imaginary = Array.ConvertAll(kernels, _ => new float[length]);
        float[] differences = new float[length];
        foreach (var (place, (x, y)) in places.Index())
        {
            cancellation.ThrowIfCancellationRequested();
            var neighbours = values.AsSpan(start + (y * width) + x, length);
            TensorPrimitives.Subtract(neighbours, values.AsSpan(start, length), differences);
            ZeroMissing(differences);
            for (int k = 0; k < kernels.Length; k++)
            {
                var weight = kernels[k][place];
                TensorPrimitives.MultiplyAdd(differences, (float)weight.Real, real[k], real[k]);
                TensorPrimitives.MultiplyAdd(differences, (float)weight.Imaginary, imaginary[k], imaginary[k]);
            }
        }

        for (int i = 0; i < length; i++)
        {
            double sum = 0;
            for (int k = 0; k < kernels.Length; k++)
            {
                sum += Complex.Abs(new Complex(real[k][i], imaginary[k][i]));
            }

            result[start + i] = float.IsNaN(values[start + i]) ? float.NaN : (float)(sum / kernels.Length);
        }

        return result;
    }

    /// <summary>The semivariance (Matheron 1963): half the mean squared difference of the window's pairs.</summary>
    public static float[] Variogram(
        float[] values,
        int width,
        int size,
        (int X, int Y)[] offsets,
        float[] result,
        CancellationToken cancellation
    )
    {
        var mean = new WindowMean(values.Length, width, size);
        float[] squares = new float[values.Length];
        foreach (var (across, down) in offsets)
        {
            SquareDifferences(values, step: (down * width) + across, squares);
            mean.Add(squares, (across, down), cancellation);
        }

        mean.Write(values, result);
        TensorPrimitives.Multiply(result, 0.5f, result);
        return result;
    }

    /// <summary>This runs from the first pixel whose window lies inside the tile to the last such pixel.</summary>
    private static (int Start, int Length) Interior(float[] values, int width, int radius)
    {
        int start = (radius * width) + radius;
        return (start, values.Length - (2 * start));
    }

    private static void SquareDifferences(float[] values, int step, float[] squares)
    {
        int first = Math.Max(0, -step);
        int count = values.Length - Math.Abs(step);
        TensorPrimitives.Subtract(
            values.AsSpan(first, count),
            values.AsSpan(first + step, count),
            squares.AsSpan(first, count)
        );
        TensorPrimitives.Multiply(squares, squares, squares);
    }

    /// <summary>A wave of half the window's side, under a Gaussian whose σ is a quarter of it.</summary>
    private static Complex[] GaborKernel((int X, int Y)[] places, int size, int degrees)
    {
        double sigma = size / 4.0;
        double wavelength = Math.Max(2, size / 2.0);
        var (sine, cosine) = Math.SinCos(double.DegreesToRadians(degrees));
        double[] envelope = new double[places.Length];
        var waves = new Complex[places.Length];
        foreach (var (place, (x, y)) in places.Index())
        {
            envelope[place] = Math.Exp(-((x * x) + (y * y)) / (2 * sigma * sigma));
            double along = (x * cosine) - (y * sine);
            waves[place] = Complex.FromPolarCoordinates(1, Math.Tau * along / wavelength);
        }

        TensorPrimitives.Divide(envelope, envelope.Sum(), envelope);

        // Without its mean, the wave does not respond to plain brightness.
        double mean = waves.Select((wave, place) => envelope[place] * wave.Real).Sum();
        return [.. waves.Select((wave, place) => envelope[place] * (wave - mean))];
    }

    internal static void ZeroMissing(float[] values)
    {
        if (TensorPrimitives.IsNaNAny<float>(values))
        {
            foreach (ref float value in values.AsSpan())
            {
                value = float.IsNaN(value) ? 0 : value;
            }
        }
    }
}
