using System.Numerics.Tensors;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Features;

/// <summary>|Weights·(x − Centre) + Shift|², such as the squared Mahalanobis distance.</summary>
/// <param name="Weights">A matrix, row by row, with a row per value of the shift.</param>
public sealed record DistanceFeature(
    string Name,
    IReadOnlyList<Feature> Inputs,
    float[] Centre,
    float[] Weights,
    float[] Shift
) : Feature(Name, Inputs)
{
    private const int RowsAtOnce = PanelProduct.RowsAtOnce;

    internal override string Recipe => string.Join(' ', [.. Centre, .. Weights, .. Shift]);

    public static DistanceFeature Of(
        string name,
        IReadOnlyList<Feature> inputs,
        double[] centre,
        double[] weights,
        double[] shift
    ) => new(name, inputs, Narrow(centre), Narrow(weights), Narrow(shift));

    internal override float[] Compute(float[][] inputs, FeatureEvaluator tile) =>
        Measure(inputs, tile.NewPlane(), tile.Cancellation);

    internal float[] Measure(float[][] inputs, float[] result, CancellationToken cancellation = default)
    {
        int size = Centre.Length;
        int rows = Shift.Length;
        int[] usedColumns = UsedColumns();
        float[] centred = new float[size * Panel.Width];
        float[] transformed = new float[rows * Panel.Width];
        float[] squares = new float[Panel.Width];
        float[] zeroOrMissing = new float[Panel.Width];
        for (int start = 0; start < result.Length; start += Panel.Width)
        {
            cancellation.ThrowIfCancellationRequested();
            int count = Math.Min(Panel.Width, result.Length - start);
            for (int input = 0; input < size; input++)
            {
                TensorPrimitives.Subtract(inputs[input].AsSpan(start, count), Centre[input], centred.Row(input));
            }

            for (int row = 0; row < rows; row++)
            {
                transformed.Row(row).Fill(Shift[row]);
            }

            for (int row = 0; row < rows; row += RowsAtOnce)
            {
                var used = centred.Rows(0, usedColumns[row / RowsAtOnce]);
                var output = transformed.Rows(row, Math.Min(RowsAtOnce, rows - row));
                Panel.MultiplyAdd(Weights.AsSpan(row * size), size, used, output);
            }

            Panel.SumOfSquares(transformed, squares);

            // An input without any weight must still make the pixel missing, and 0 · NaN does that.
            Panel.SumOfSquares(centred.AsSpan(usedColumns.Max() * Panel.Width), zeroOrMissing, factor: 0);
            TensorPrimitives.Add(squares.AsSpan(0, count), zeroOrMissing.AsSpan(0, count), result.AsSpan(start, count));
        }

        return result;
    }

    private static float[] Narrow(double[] values) => Array.ConvertAll(values, value => (float)value);

    /// <summary>Finds where the weights of each group of rows end. Whitening matrices are triangular, and zeros need no work.</summary>
    private int[] UsedColumns()
    {
        int size = Centre.Length;
        int[] used = new int[(Shift.Length + RowsAtOnce - 1) / RowsAtOnce];
        for (int row = 0; row < Shift.Length; row++)
        {
            int end = Weights.AsSpan(row * size, size).LastIndexOfAnyExcept(0) + 1;
            used[row / RowsAtOnce] = Math.Max(used[row / RowsAtOnce], end);
        }

        return used;
    }
}
