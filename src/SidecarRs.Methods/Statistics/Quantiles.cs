namespace SidecarRs.Methods.Statistics;

/// <summary>Sample quantiles of the values that are not missing, as NumPy and R compute them by default.</summary>
public sealed class Quantiles
{
    private readonly float[] sorted;

    public Quantiles(IEnumerable<float> values)
    {
        sorted = [.. values.Where(float.IsFinite)];
        Array.Sort(sorted);
    }

    public int Count => sorted.Length;

    /// <summary>Interpolated between the two nearest values; NaN where there are none.</summary>
    /// <param name="share">This runs from 0 for the minimum to 1 for the maximum.</param>
    public double this[double share]
    {
        get
        {
            if (Count == 0)
            {
                return double.NaN;
            }

            double position = share * (Count - 1);
            float below = sorted[(int)position];
            float above = sorted[(int)Math.Ceiling(position)];
            return double.Lerp(below, above, position % 1);
        }
    }
}
