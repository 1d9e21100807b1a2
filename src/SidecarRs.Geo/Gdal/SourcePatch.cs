using System.Runtime.CompilerServices;
using SidecarRs.Geo.Grids;

namespace SidecarRs.Geo.Gdal;

/// <summary>The part of a raster that is read to resample one window. It notes which pixels the warper asks for.</summary>
internal sealed class SourcePatch
{
    private readonly PixelMapping mapping;
    private readonly bool isThinned;
    private readonly bool coversAreas;

    /// <param name="expected">These are the raster's pixels under the places that the warper is expected to ask for.</param>
    /// <param name="reach">So many more pixels are read on each side.</param>
    /// <param name="thinning">Only about every so many columns and rows are read.</param>
    /// <param name="coversAreas">The warper asks for the corners of pixels, and not for their centres.</param>
    public SourcePatch(PixelMapping mapping, Window expected, int reach, int thinning, bool coversAreas)
    {
        this.mapping = mapping;
        this.coversAreas = coversAreas;
        isThinned = thinning > 1;
        AskedFor = expected;

        // A thinned pixel reaches from its centre halfway to the next one.
        var toEdges = new Window(
            expected.X - (thinning / 2),
            expected.Y - (thinning / 2),
            Math.Max(1, expected.Width) + thinning - 1,
            Math.Max(1, expected.Height) + thinning - 1
        );
        Window = toEdges.Intersect(mapping.To.Bounds).Grow(reach);
        Size = (Math.Max(1, Window.Width / thinning), Math.Max(1, Window.Height / thinning));
    }

    public Window Window { get; }

    /// <summary>The window is read into so many columns and rows.</summary>
    public (int Width, int Height) Size { get; }

    /// <summary>This holds the expected pixels, and any others under the places that the warper has asked for.</summary>
    public Window AskedFor { get; private set; }

    /// <summary>Rewrites places on the result's grid as places among the values that were read.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ToSource(Span<double> x, Span<double> y)
    {
        mapping.Apply(x, y);
        (double left, double top, double right, double bottom) = (
            AskedFor.X,
            AskedFor.Y,
            AskedFor.Right,
            AskedFor.Bottom
        );
        (double firstColumn, double firstRow) = (Window.X, Window.Y);
        for (int i = 0; i < x.Length; i++)
        {
            bool isExpected = x[i] >= left && x[i] < right && y[i] >= top && y[i] < bottom;
            bool hasPlace = isExpected || Ask(x[i], y[i]);
            x[i] = hasPlace ? x[i] - firstColumn : double.NaN;
            y[i] -= firstRow;
        }

        for (int i = 0; isThinned && i < x.Length; i++)
        {
            x[i] = Math.Floor(x[i]) * Size.Width / Window.Width;
            y[i] = Math.Floor(y[i]) * Size.Height / Window.Height;
        }
    }

    /// <summary>Notes the raster's pixel for a place, and tells whether there is one.</summary>
    private bool Ask(double x, double y)
    {
        // An area may overlap the raster although its corners lie beyond it.
        var bounds = mapping.To.Bounds;
        bool hasPlace = coversAreas ? double.IsFinite(x + y) : bounds.Contains(x, y);
        if (hasPlace)
        {
            int column = (int)Math.Clamp(x, 0, bounds.Width - 1);
            int row = (int)Math.Clamp(y, 0, bounds.Height - 1);
            var pixel = new Window(column, row, 1, 1);
            AskedFor = AskedFor.IsEmpty ? pixel : AskedFor.Union(pixel);
        }

        return hasPlace;
    }
}
