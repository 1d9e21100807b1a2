using System.Numerics.Tensors;

namespace SidecarRs.Methods.Samples;

/// <summary>Work on the values of features, which are held as one array for each feature.</summary>
public static class FeatureColumns
{
    /// <summary>Finds the rows that have a value in every column.</summary>
    public static int[] CompleteRows(IReadOnlyList<float[]> columns)
    {
        // NaN in any column survives into the row's sum.
        float[] sums = new float[columns[0].Length];
        foreach (float[] column in columns)
        {
            TensorPrimitives.Add(sums, column, sums);
        }

        return [.. Enumerable.Range(0, sums.Length).Where(row => !float.IsNaN(sums[row]))];
    }
}
