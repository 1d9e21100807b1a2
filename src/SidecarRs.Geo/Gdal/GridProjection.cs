using SidecarRs.Geo.Grids;

namespace SidecarRs.Geo.Gdal;

/// <summary>Finds a grid's pixels on another grid, which may be in another CRS.</summary>
public static class GridProjection
{
    /// <summary>Finds the pixel of another grid under each pixel's centre. It may lie beyond that grid.</summary>
    /// <param name="source">The error names this input if the CRSs cannot be related.</param>
    public static (int Column, int Row)[] PixelsOn(
        this Grid grid,
        Grid other,
        (int Column, int Row)[] pixels,
        Source source
    )
    {
        double[] x = Array.ConvertAll(pixels, pixel => pixel.Column + 0.5 + Grid.Tolerance);
        double[] y = Array.ConvertAll(pixels, pixel => pixel.Row + 0.5 + Grid.Tolerance);
        using var mapping = new PixelMapping(grid, other, source);
        mapping.Apply(x, y);
        return [.. x.Zip(y, (column, row) => ((int)Math.Floor(column), (int)Math.Floor(row)))];
    }

    /// <summary>The pixels of another grid that this one covers, also beyond that grid's edges.</summary>
    /// <param name="source">The error names this input if the CRSs cannot be related.</param>
    internal static Window FootprintOn(this Grid grid, Grid other, Source source)
    {
        const int StepsPerSide = 16;

        // This limit is in pixels. Farther away, a window's arithmetic could overflow.
        const double Farthest = 1e8;

        var (x, y) = grid.Outline(StepsPerSide);
        using var mapping = new PixelMapping(grid, other, source);
        mapping.Apply(x, y);
        if (!x.Concat(y).All(place => Math.Abs(place) < Farthest))
        {
            return default;
        }

        int left = (int)Math.Floor(x.Min() + Grid.Tolerance);
        int top = (int)Math.Floor(y.Min() + Grid.Tolerance);
        return new Window(
            left,
            top,
            (int)Math.Ceiling(x.Max() - Grid.Tolerance) - left,
            (int)Math.Ceiling(y.Max() - Grid.Tolerance) - top
        );
    }
}
