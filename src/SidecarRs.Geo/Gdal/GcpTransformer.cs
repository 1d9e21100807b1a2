using System.Runtime.InteropServices;

namespace SidecarRs.Geo.Gdal;

/// <param name="Column">This is measured from the image's left edge, as the row is from its top.</param>
public sealed record ControlPoint(double Column, double Row, double X, double Y);

/// <summary>
/// GDAL's least-squares polynomials between an image and a map. Transforming changes nothing in it, so threads can
/// share it.
/// </summary>
public sealed class GcpTransformer : IDisposable
{
    private readonly nint transformer;

    public GcpTransformer(IReadOnlyList<ControlPoint> points, int order, Source source)
    {
        // As many as a polynomial of this order in two variables has terms.
        int needed = (order + 1) * (order + 2) / 2;
        GdalLibrary.Begin();
        transformer = points.Count >= needed ? Fit(points, order) : 0;
        if (transformer == 0)
        {
            throw source.Fault(
                $"order {order} needs {needed} or more points that are spread over the image, "
                    + $"and '{source.Name}' has {points.Count} in use; add points, or lower the order."
            );
        }
    }

    /// <summary>Turns columns and rows into coordinates, in place.</summary>
    public void ToMap(Span<double> x, Span<double> y) => Transform(x, y, toImage: false);

    /// <summary>Turns coordinates into columns and rows, in place.</summary>
    public void ToImage(Span<double> x, Span<double> y) => Transform(x, y, toImage: true);

    public void Dispose() => Native.GDALDestroyGCPTransformer(transformer);

    /// <returns>Zero if the points do not determine the polynomials.</returns>
    private static nint Fit(IReadOnlyList<ControlPoint> points, int order)
    {
        nint noText = Marshal.StringToCoTaskMemUTF8("");
        Gcp[] gcps = [.. points.Select(point => new Gcp(noText, noText, point.Column, point.Row, point.X, point.Y, 0))];
        nint transformer = Native.GDALCreateGCPTransformer(gcps.Length, gcps, order, reversed: 0);
        Marshal.FreeCoTaskMem(noText);
        return transformer;
    }

    private void Transform(Span<double> x, Span<double> y, bool toImage)
    {
        double[] z = new double[x.Length];
        int[] succeeded = new int[x.Length];
        _ = Native.GDALGCPTransform(transformer, toImage ? 1 : 0, x.Length, x, y, z, succeeded);
    }

    /// <summary>Laid out as GDAL_GCP is.</summary>
    [StructLayout(LayoutKind.Sequential)]
    internal readonly record struct Gcp(nint Id, nint Info, double Pixel, double Line, double X, double Y, double Z);
}
