using System.Runtime.InteropServices;

namespace SidecarRs.Geo.Grids;

/// <summary>x′ = X0 + XPerX·x + XPerY·y, and likewise y′. Laid out as GDAL's geotransform is.</summary>
[StructLayout(LayoutKind.Sequential)]
public readonly record struct Affine(double X0, double XPerX, double XPerY, double Y0, double YPerX, double YPerY)
{
    public static Affine Identity => new(0, 1, 0, 0, 0, 1);

    public double Determinant => (XPerX * YPerY) - (XPerY * YPerX);

    public static Affine Translation(double x, double y) => Identity with { X0 = x, Y0 = y };

    /// <summary>The same steps, but counted from another place.</summary>
    public Affine StartingAt(double x, double y)
    {
        var start = Apply(x, y);
        return this with { X0 = start.X, Y0 = start.Y };
    }

    public Affine Inverse()
    {
        var linear = new Affine(
            X0: 0,
            XPerX: YPerY / Determinant,
            XPerY: -XPerY / Determinant,
            Y0: 0,
            YPerX: -YPerX / Determinant,
            YPerY: XPerX / Determinant
        );
        var (x, y) = linear.Apply(-X0, -Y0);
        return linear with { X0 = x, Y0 = y };
    }

    public (double X, double Y) Apply(double x, double y) =>
        (X0 + (XPerX * x) + (XPerY * y), Y0 + (YPerX * x) + (YPerY * y));

    /// <summary>Transforms the coordinates in place.</summary>
    public void Apply(Span<double> x, Span<double> y)
    {
        // A copy's coefficients can stay in registers.
        var copy = this;
        for (int i = 0; i < x.Length; i++)
        {
            (x[i], y[i]) = copy.Apply(x[i], y[i]);
        }
    }
}
