namespace SidecarRs.Geo.Grids;

/// <summary>The pixels of a raster, and where they lie.</summary>
/// <param name="Transform">This leads from column and row to coordinates. It is the identity without georeferencing.</param>
public sealed record Grid(int Width, int Height, Affine Transform, Crs? Crs)
{
    // Coordinates that were printed and read again differ by less than this fraction of a pixel.
    internal const double Tolerance = 1e-3;

    public Window Bounds => new(0, 0, Width, Height);

    public bool IsGeoreferenced => Transform != Affine.Identity;

    /// <summary>It is only for a first look, so its values may come from a file's overviews, which blend pixels.</summary>
    internal bool IsOverview { get; private init; }

    /// <summary>Each pixel takes the value under its centre in the coarsest overview that is as fine as this grid.</summary>
    internal bool ReadsOverviews { get; init; }

    /// <summary>The side of a square of a pixel's nominal area; null in degrees, or without a CRS.</summary>
    public double? PixelMetres => IsGeoreferenced ? Math.Sqrt(PixelArea) * Crs?.MetresPerUnit : null;

    /// <summary>The side of a pixel in metres, near enough to compare two grids. Without a CRS it is in the grid's own unit.</summary>
    internal double RoughPixelSide
    {
        get
        {
            const double MetresPerDegree = 111_320;
            const double SmallestCosine = 0.1;
            if (Crs is not { MetresPerUnit: null })
            {
                return PixelMetres ?? Math.Sqrt(PixelArea);
            }

            double cosine = Math.Cos(double.DegreesToRadians(Transform.Apply(Width / 2.0, Height / 2.0).Y));
            return MetresPerDegree * Math.Sqrt(PixelArea * Math.Max(cosine, SmallestCosine));
        }
    }

    /// <summary>A pixel's area in the CRS's unit, squared.</summary>
    internal double PixelArea => Math.Abs(Transform.Determinant);

    /// <summary>Two grids whose pixels differ by only a tenth count as alike.</summary>
    public bool IsFinerThan(Grid other) => 1.1 * RoughPixelSide < other.RoughPixelSide;

    public (double X, double Y) Centre(int column, int row) => Place(column + 0.5, row + 0.5);

    /// <summary>Says where QGIS draws a place among the pixels. Without georeferencing, that is below the x axis.</summary>
    public (double X, double Y) Place(double column, double row) =>
        IsGeoreferenced ? Transform.Apply(column, row) : (column, -row);

    /// <summary>The inverse of <see cref="Place"/>.</summary>
    public (double Column, double Row) PixelPlace(double x, double y) => ToPixels(typicalY: y).Apply(x, y);

    /// <summary>The whole pixels that a rectangle in the grid's CRS touches.</summary>
    /// <param name="extent">xmin, ymin, xmax, ymax.</param>
    public Grid Crop(IReadOnlyList<double> extent, string parameter)
    {
        var window = WindowUnder(extent, parameter);
        if (window.IsEmpty)
        {
            var from = Transform.Apply(0, Height);
            var to = Transform.Apply(Width, 0);
            throw new InputException(
                parameter,
                $"the rectangle misses the image, which lies from {from.X:G9} {from.Y:G9} to {to.X:G9} {to.Y:G9}; "
                    + "give xmin ymin xmax ymax in the image's CRS."
            );
        }

        return Crop(window);
    }

    /// <summary>Gives those pixels as a window, which is empty if the rectangle misses the grid.</summary>
    public Window WindowUnder(IReadOnlyList<double> extent, string parameter)
    {
        if (extent is not [var west, var south, var east, var north] || !(west < east && south < north))
        {
            throw new InputException(
                parameter,
                "this is not a rectangle; give four numbers in the image's CRS: xmin ymin xmax ymax."
            );
        }

        // All four corners count, since the grid may be rotated.
        double[] x = [west, east, west, east];
        double[] y = [south, south, north, north];
        ToPixels(typicalY: south + north).Apply(x, y);

        var (left, right) = PixelsTouched(x, Width);
        var (top, bottom) = PixelsTouched(y, Height);
        return new Window(left, top, right - left, bottom - top);
    }

    public Grid Crop(Window window) => new(window.Width, window.Height, Transform.StartingAt(window.X, window.Y), Crs);

    /// <summary>Gives the same ground in another number of pixels.</summary>
    internal Grid Resized(int width, int height)
    {
        var (x0, xPerX, xPerY, y0, yPerX, yPerY) = Transform;
        var (across, down) = (Width / (double)width, Height / (double)height);
        return new Grid(
            width,
            height,
            new Affine(x0, xPerX * across, xPerY * down, y0, yPerX * across, yPerY * down),
            Crs
        );
    }

    /// <summary>Gives the grid with pixels that are so many times as wide and as high.</summary>
    internal Grid Overview(int step)
    {
        var (x0, xPerX, xPerY, y0, yPerX, yPerY) = Transform;
        var coarse = new Affine(x0, xPerX * step, xPerY * step, y0, yPerX * step, yPerY * step);
        return new Grid(Lattice.StepsToCover(Width, step), Lattice.StepsToCover(Height, step), coarse, Crs)
        {
            IsOverview = true,
        };
    }

    /// <summary>
    /// From coordinates to columns and rows. Without georeferencing GDAL counts y down from the top edge, but QGIS
    /// draws the image below the x axis, so the sign of <paramref name="typicalY"/> says which is meant.
    /// </summary>
    internal Affine ToPixels(double typicalY)
    {
        bool countsPixels = Crs is null && Transform == Affine.Translation(Transform.X0, Transform.Y0);
        if (countsPixels && typicalY < 0)
        {
            var asQgisDraws = Transform with { Y0 = -Transform.Y0, YPerY = -1 };
            return asQgisDraws.Inverse();
        }

        return Transform.Inverse();
    }

    /// <summary>The one with the smallest pixels among those in the first one's CRS, since only they can be compared.</summary>
    internal static Grid Finest(IReadOnlyList<Grid> grids) =>
        grids.Where(grid => grid.Crs?.Name == grids[0].Crs?.Name).MinBy(grid => grid.PixelArea)!;

    /// <summary>Columns and rows around its edge, clockwise from the upper left corner.</summary>
    internal (double[] X, double[] Y) Outline(int stepsPerSide)
    {
        double[] rising = [.. Enumerable.Range(0, stepsPerSide).Select(step => step / (double)stepsPerSide)];
        double[] falling = Array.ConvertAll(rising, share => 1 - share);
        double[] low = new double[stepsPerSide];
        double[] high = Array.ConvertAll(low, _ => 1.0);
        double[] across = [.. rising, .. high, .. falling, .. low];
        double[] down = [.. low, .. rising, .. high, .. falling];
        return (Array.ConvertAll(across, share => share * Width), Array.ConvertAll(down, share => share * Height));
    }

    /// <summary>Gives the first pixel that the places reach into along one axis, and the one after the last.</summary>
    private static (int Start, int End) PixelsTouched(double[] places, int length)
    {
        double start = Math.Floor(places.Min() + Tolerance);
        double end = Math.Ceiling(places.Max() - Tolerance);
        return ((int)Math.Clamp(start, 0, length), (int)Math.Clamp(end, 0, length));
    }
}
