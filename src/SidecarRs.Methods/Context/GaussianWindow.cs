namespace SidecarRs.Methods.Context;

/// <summary>Sums over a window with Gaussian weights, made of one pass down the columns and one along the rows.</summary>
internal sealed class GaussianWindow
{
    // Beyond this many standard deviations lies about 1% of a pass's weight.
    private const double Cutoff = 2.5;

    private readonly int width;
    private readonly int radius;

    // There is one weight for each distance. They need not sum to 1, since every sum is divided by that of its weights.
    private readonly float[] weights;

    /// <param name="sigma">The standard deviation, in pixels.</param>
    /// <param name="width">This is the width of the planes.</param>
    public GaussianWindow(double sigma, int width)
    {
        this.width = width;
        radius = RadiusFor(sigma);
        weights =
        [
            .. Enumerable
                .Range(0, radius + 1)
                .Select(distance => (float)Math.Exp(-0.5 * Math.Pow(distance / sigma, 2))),
        ];
    }

    public static int RadiusFor(double sigma) => (int)Math.Ceiling(Cutoff * sigma);

    public float[] SumDown(float[] values, float[] sums)
    {
        PlaneKernels.WeightedSums(values, weights, step: width, skipped: radius * width, sums);
        return sums;
    }

    /// <param name="ofColumns">These come from a pass down the columns.</param>
    public float[] SumAcross(float[] ofColumns, float[] sums)
    {
        PlaneKernels.WeightedSums(ofColumns, weights, step: 1, skipped: radius * (width + 1), sums);
        return sums;
    }

    /// <summary>Σ weight · count · (value − centre)², where the centre is that of the window's middle pixel.</summary>
    public float[] SquaresDown(float[] values, float[] counts, float[] centres, float[] sums)
    {
        PlaneKernels.WeightedSquares(values, counts, centres, weights, step: width, skipped: radius * width, sums);
        return sums;
    }

    public float[] SquaresAcross(float[] ofColumns, float[] counts, float[] centres, float[] sums)
    {
        PlaneKernels.WeightedSquares(ofColumns, counts, centres, weights, step: 1, skipped: radius * (width + 1), sums);
        return sums;
    }
}
