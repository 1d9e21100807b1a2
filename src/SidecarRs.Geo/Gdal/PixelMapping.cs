using SidecarRs.Geo.Grids;

namespace SidecarRs.Geo.Gdal;

/// <summary>Leads from the columns and rows of one grid to those of another. For one thread.</summary>
/// <param name="source">The input to blame if the two CRSs cannot be related.</param>
/// <param name="polynomials">If they are given, they take the place of the second grid's transform.</param>
public sealed class PixelMapping(Grid from, Grid to, Source source, GcpTransformer? polynomials = null) : IDisposable
{
    private readonly CrsTransform? betweenCrss = CrsTransform.Between(from.Crs, to.Crs, source);
    private readonly Affine toPixels = to.Transform.Inverse();

    public Grid To => to;

    public bool IsAffine => betweenCrss is null && polynomials is null;

    /// <summary>Rewrites the places. One that cannot be mapped becomes NaN.</summary>
    public void Apply(Span<double> x, Span<double> y)
    {
        from.Transform.Apply(x, y);
        betweenCrss?.Apply(x, y);
        if (polynomials is null)
        {
            toPixels.Apply(x, y);
        }
        else
        {
            polynomials.ToImage(x, y);
        }
    }

    /// <summary>How many of the second grid's columns and rows a pixel spans in the middle of the first.</summary>
    public (double Across, double Down) SpanAtMiddle()
    {
        var (column, row) = from.Bounds.Middle;
        double[] x = [column, column + 1, column];
        double[] y = [row, row, row + 1];
        Apply(x, y);
        return (double.Hypot(x[1] - x[0], x[2] - x[0]), double.Hypot(y[1] - y[0], y[2] - y[0]));
    }

    public void Dispose() => betweenCrss?.Dispose();
}
