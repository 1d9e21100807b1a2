namespace SidecarRs.Methods.Numerics;

/// <summary>
/// Interpolates for pixels that are larger than the image's. The kernel is widened to match, as in GDAL's warper, or detail
/// that the result cannot hold would turn into false patterns.
/// </summary>
/// <param name="Across">How many of the image's pixels one of the result spans; at least 1.</param>
public sealed record Reducer(double Across, double Down)
{
    // A change of projection alone gives less, and must not blur.
    private const double LeastReduction = 1.05;

    // With less of the kernel on data, its negative lobes could outweigh the rest.
    private const double LeastShareOnData = 0.25;

    /// <summary>How many pixels it reads on each side of a place.</summary>
    public int Reach => (int)Math.Ceiling(Interpolator.Reach * Math.Max(Across, Down)) + 1;

    /// <summary>Null where the result's pixels are not larger, or the nearest pixel is wanted as it is.</summary>
    public static Reducer? For(double across, double down, Interpolation method) =>
        method != Interpolation.Nearest && Math.Max(across, down) > LeastReduction
            ? new Reducer(Math.Max(1, across), Math.Max(1, down))
            : null;

    /// <summary>NaN where the pixel under a place is missing. Other missing pixels have no weight.</summary>
    public float[] At(float[] values, int width, double[] x, double[] y, Interpolation method)
    {
        float[] result = Interpolator.At(values, width, x, y, Interpolation.Nearest);
        double[] ofColumns = new double[2 * Reach];
        double[] ofRows = new double[2 * Reach];
        for (int i = 0; i < result.Length; i++)
        {
            if (float.IsNaN(result[i]))
            {
                continue;
            }

            var (left, columns) = Weigh(x[i], Across, width, method, ofColumns);
            var (top, rows) = Weigh(y[i], Down, values.Length / width, method, ofRows);
            double sum = 0;
            double weightOnData = 0;
            for (int row = 0; row < rows; row++)
            {
                var line = values.AsSpan(((top + row) * width) + left, columns);
                for (int column = 0; column < columns; column++)
                {
                    if (!float.IsNaN(line[column]))
                    {
                        double weight = ofRows[row] * ofColumns[column];
                        sum += weight * line[column];
                        weightOnData += weight;
                    }
                }
            }

            if (weightOnData >= LeastShareOnData * Across * Down)
            {
                result[i] = (float)(sum / weightOnData);
            }
        }

        return result;
    }

    /// <summary>Fills in the weights along one axis.</summary>
    /// <returns>The first pixel that has one, and how many do.</returns>
    private static (int First, int Count) Weigh(
        double place,
        double span,
        int length,
        Interpolation method,
        double[] weights
    )
    {
        double radius = Interpolator.ReachOf(method) * span;
        int first = Math.Max(0, (int)Math.Ceiling(place - 0.5 - radius));
        int last = Math.Min(length - 1, (int)Math.Floor(place - 0.5 + radius));
        for (int pixel = first; pixel <= last; pixel++)
        {
            weights[pixel - first] = Interpolator.Weight((pixel + 0.5 - place) / span, method);
        }

        return (first, last - first + 1);
    }
}
