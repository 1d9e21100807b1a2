namespace SidecarRs.Methods.Statistics;

/// <summary>The least-squares line y = Intercept + Slope · x, with Pearson's correlation.</summary>
public sealed record Line(double Intercept, double Slope, double Correlation)
{
    /// <summary>Fits a line between two of the scatter's variables. It is NaN if x does not vary.</summary>
    public static Line Of(Scatter scatter, int x, int y)
    {
        double sumXX = scatter.Product(x, x);
        double sumXY = scatter.Product(x, y);
        double sumYY = scatter.Product(y, y);

        double slope = sumXY / sumXX;
        double intercept = scatter.Mean[y] - (slope * scatter.Mean[x]);
        double correlation = sumXY / Math.Sqrt(sumXX * sumYY);
        return new Line(intercept, slope, correlation);
    }

    public static Line Of(float[] x, float[] y)
    {
        var scatter = Scatter.Of([x, y], weights: null, CancellationToken.None);
        return Of(scatter, x: 0, y: 1);
    }
}
