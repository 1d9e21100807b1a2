namespace SidecarRs.Methods.Numerics;

public enum Interpolation
{
    Nearest,
    Bilinear,
    Cubic,
}

/// <summary>Reads an image between its pixels. Places are in pixels, whose centres lie at 0.5, 1.5 and so on.</summary>
public static class Interpolator
{
    /// <summary>How many pixels the widest method reads on each side of a place.</summary>
    public const int Reach = 2;

    /// <summary>Gives the values at some places, with NaN outside the image. Beside its edge and beside missing pixels, the nearest pixel is taken.</summary>
    public static float[] At(float[] values, int width, double[] x, double[] y, Interpolation method)
    {
        int height = values.Length / width;
        int reach = ReachOf(method);
        float[] result = new float[x.Length];
        for (int i = 0; i < result.Length; i++)
        {
            bool isInside = x[i] >= 0 && x[i] < width && y[i] >= 0 && y[i] < height;
            float nearest = isInside ? values[((int)y[i] * width) + (int)x[i]] : float.NaN;
            result[i] = nearest;
            if (method == Interpolation.Nearest || float.IsNaN(nearest))
            {
                continue;
            }

            int left = (int)Math.Floor(x[i] - 0.5) + 1 - reach;
            int top = (int)Math.Floor(y[i] - 0.5) + 1 - reach;
            int right = left + (2 * reach);
            int bottom = top + (2 * reach);
            if (left < 0 || top < 0 || right > width || bottom > height)
            {
                continue;
            }

            double sum = 0;
            for (int row = top; row < bottom; row++)
            {
                double alongRow = 0;
                for (int column = left; column < right; column++)
                {
                    alongRow += values[(row * width) + column] * Weight(column + 0.5 - x[i], method);
                }

                sum += alongRow * Weight(row + 0.5 - y[i], method);
            }

            if (!double.IsNaN(sum))
            {
                result[i] = (float)sum;
            }
        }

        return result;
    }

    internal static int ReachOf(Interpolation method) => method == Interpolation.Cubic ? Reach : 1;

    internal static double Weight(double offset, Interpolation method)
    {
        double distance = Math.Abs(offset);
        if (method == Interpolation.Bilinear)
        {
            return 1 - distance;
        }

        // The cubic convolution kernel of Keys 1981 with a = −½, as in GDAL.
        if (distance <= 1)
        {
            return (((1.5 * distance) - 2.5) * distance * distance) + 1;
        }

        return (((((-0.5 * distance) + 2.5) * distance) - 4) * distance) + 2;
    }
}
