using System.Numerics.Tensors;

namespace SidecarRs.Methods.Textures;

/// <summary>Textures that look at one scale of detail, or at how detail grows with the scale.</summary>
internal static class ScaleTextures
{
    private const float DimensionOfAPlane = 2;
    private const float DimensionOfNoise = 3;

    /// <summary>
    /// The root mean square of the undecimated Haar wavelet's detail coefficients in the window (Unser 1995). The wavelet is a square
    /// of four blocks, whose side is the distance. So distances of 1, 2 and 4 are the transform's first three levels.
    /// </summary>
    public static float[] Wavelet(
        float[] values,
        int width,
        TextureSettings settings,
        float[] result,
        CancellationToken cancellation
    )
    {
        int scale = settings.Distance;
        float[] blocks = BlockSums(values, width, scale);
        float[] energies = new float[values.Length];
        Array.Fill(energies, float.NaN);
        int toLast = (scale * width) + scale;
        for (int pixel = 0; pixel < values.Length - toLast; pixel++)
        {
            var (upperLeft, upperRight) = (blocks[pixel], blocks[pixel + scale]);
            var (lowerLeft, lowerRight) = (blocks[pixel + (scale * width)], blocks[pixel + toLast]);
            float alongRows = (upperLeft - upperRight + (lowerLeft - lowerRight)) / (2 * scale);
            float alongColumns = (upperLeft - lowerLeft + (upperRight - lowerRight)) / (2 * scale);
            float diagonal = (upperLeft - upperRight - (lowerLeft - lowerRight)) / (2 * scale);
            energies[pixel] = settings.Direction switch
            {
                null => ((alongRows * alongRows) + (alongColumns * alongColumns) + (diagonal * diagonal)) / 3,
                0 => alongRows * alongRows,
                90 => alongColumns * alongColumns,
                _ => diagonal * diagonal,
            };
        }

        var mean = new WindowMean(values.Length, width, settings.Size);
        mean.Add(energies, reach: ((2 * scale) - 1, (2 * scale) - 1), cancellation);
        mean.Write(values, result);
        TensorPrimitives.Sqrt<float>(result, result);
        return result;
    }

    /// <summary>
    /// The fractal dimension of the values as a surface, D = 3 − b/2, where b is the slope of ln γ on ln h for the semivariance γ at
    /// lags h of 1, 2, 4 and so on (Mark and Aronson 1984). It runs from 2 for a smooth surface to 3 for noise.
    /// </summary>
    public static float[] FractalDimension(
        float[] values,
        int width,
        TextureSettings settings,
        float[] result,
        CancellationToken cancellation
    )
    {
        // A diagonal step is longer, so it is not pooled with the others.
        (int X, int Y)[] steps = settings.Direction is null
            ? [(1, 0), (0, 1)]
            : (settings with { Distance = 1 }).Offsets;
        int lagCount = Math.Max(2, int.Log2(settings.Size / 2) + 1);
        double middle = (lagCount - 1) / 2.0;
        double squares = Enumerable.Range(0, lagCount).Sum(level => Math.Pow(level - middle, 2));

        Array.Fill(result, DimensionOfNoise);
        float[] semivariance = new float[values.Length];
        bool[] isFlat = new bool[values.Length];
        for (int level = 0; level < lagCount; level++)
        {
            var offsets = Array.ConvertAll(steps, step => (step.X << level, step.Y << level));
            WindowFilters.Variogram(values, width, settings.Size, offsets, semivariance, cancellation);
            float weight = (float)((level - middle) / squares);
            for (int pixel = 0; pixel < result.Length; pixel++)
            {
                isFlat[pixel] |= level == 0 && semivariance[pixel] == 0;
                result[pixel] -= weight * MathF.Log2(Math.Max(semivariance[pixel], float.Epsilon)) / 2;
            }
        }

        for (int pixel = 0; pixel < result.Length; pixel++)
        {
            result[pixel] = isFlat[pixel]
                ? DimensionOfAPlane
                : Math.Clamp(result[pixel], DimensionOfAPlane, DimensionOfNoise);
        }

        return result;
    }

    /// <summary>Sums the square that has each pixel as its upper left corner.</summary>
    private static float[] BlockSums(float[] values, int width, int side)
    {
        float[] SumOfShifts(float[] plane, int step)
        {
            float[] sums = [.. plane];
            for (int shift = step; shift < side * step; shift += step)
            {
                TensorPrimitives.Add(sums.AsSpan(..^shift), plane.AsSpan(shift), sums);
            }

            return sums;
        }

        return SumOfShifts(SumOfShifts(values, step: 1), step: width);
    }
}
