using System.Numerics.Tensors;

namespace SidecarRs.Methods.Context;

/// <summary>Sums over a round window with Gaussian weights, made of one pass down the columns and one along the rows.</summary>
internal sealed class GaussianWindow
{
    // Beyond this many standard deviations lies about 1% of a pass's weight.
    private const double Cutoff = 2.5;

    private readonly int width;
    private readonly int radius;

    // From −radius to radius. They need not sum to 1, since every sum is divided by that of its weights.
    private readonly float[] weights;

    /// <param name="sigma">The standard deviation, in pixels.</param>
    /// <param name="width">Of the planes.</param>
    public GaussianWindow(double sigma, int width)
    {
        this.width = width;
        radius = RadiusFor(sigma);
        var distances = Enumerable.Range(-radius, (2 * radius) + 1);
        weights = [.. distances.Select(distance => (float)Math.Exp(-0.5 * Math.Pow(distance / sigma, 2)))];
    }

    public static int RadiusFor(double sigma) => (int)Math.Ceiling(Cutoff * sigma);

    public float[] SumDown(float[] values, float[] sums) => Sum(values, step: width, radius * width, sums);

    /// <param name="columnSums">From <see cref="SumDown"/>.</param>
    public float[] SumAcross(float[] columnSums, float[] sums) => Sum(columnSums, step: 1, radius * (width + 1), sums);

    /// <summary>Σ weight · count · (value − centre)², where the centre is that of the window's middle pixel.</summary>
    public float[] SquaresDown(float[] values, float[] counts, float[] centres, float[] sums) =>
        Squares(values, counts, centres, step: width, radius * width, sums);

    public float[] SquaresAcross(float[] values, float[] counts, float[] centres, float[] sums) =>
        Squares(values, counts, centres, step: 1, radius * (width + 1), sums);

    private float[] Sum(float[] values, int step, int skipped, float[] sums)
    {
        foreach (var stretch in Stretch.Inside(values, skipped))
        {
            var sum = stretch.Of(sums);
            sum.Clear();
            for (int distance = -radius; distance <= radius; distance++)
            {
                TensorPrimitives.MultiplyAdd(stretch.Of(values, distance * step), weights[radius + distance], sum, sum);
            }
        }

        return sums;
    }

    private float[] Squares(float[] values, float[] counts, float[] centres, int step, int skipped, float[] sums)
    {
        Span<float> scratch = stackalloc float[Stretch.Longest];
        foreach (var stretch in Stretch.Inside(values, skipped))
        {
            var squares = scratch[..stretch.Count];
            var sum = stretch.Of(sums);
            sum.Clear();
            for (int distance = -radius; distance <= radius; distance++)
            {
                TensorPrimitives.Subtract(stretch.Of(values, distance * step), stretch.Of(centres), squares);
                TensorPrimitives.Multiply(squares, squares, squares);
                TensorPrimitives.Multiply(squares, stretch.Of(counts, distance * step), squares);
                TensorPrimitives.MultiplyAdd(squares, weights[radius + distance], sum, sum);
            }
        }

        return sums;
    }
}
