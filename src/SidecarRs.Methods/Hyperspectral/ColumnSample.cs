using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Hyperspectral;

/// <summary>Whole rows of a push-broom image, in which each column is one detector element.</summary>
/// <param name="Bands">There is one array for each band, row by row.</param>
public sealed record ColumnSample(float[][] Bands, int Width)
{
    public int Rows => Bands[0].Length / Width;

    /// <summary>Gives one band's values in one column, from the top down.</summary>
    public float[] Column(int band, int column)
    {
        float[] values = new float[Rows];
        for (int row = 0; row < values.Length; row++)
        {
            values[row] = Bands[band][(row * Width) + column];
        }

        return values;
    }

    /// <summary>Whether the values that are not missing are all the same, or there are none.</summary>
    internal static bool IsConstant(float[] values) => values.Where(float.IsFinite).Distinct().Take(2).Count() < 2;

    /// <summary>The standard deviation of the values that are not missing.</summary>
    internal static double Deviation(float[] values)
    {
        float[] present = [.. values.Where(float.IsFinite)];
        return Moments.MeanAndDeviation(present).Deviation;
    }

    internal ColumnSample Copy() => this with { Bands = Array.ConvertAll(Bands, values => values.ToArray()) };
}
