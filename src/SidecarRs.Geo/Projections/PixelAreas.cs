using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;

namespace SidecarRs.Geo.Projections;

/// <summary>
/// The hectares that each pixel of a grid covers on the ground. Some evenly spread pixels, the nodes, are measured on
/// the ellipsoid, and the others are interpolated between them.
/// </summary>
public sealed class PixelAreas
{
    private const int MostNodesPerSide = 257;

    // Distortion changes slowly, so these few tell whether it matters.
    private const int CheckedNodesPerSide = 33;
    private const int CornersPerPixel = 4;
    private const double SquareMetresPerHectare = 10_000;

    // UTM stays within this, and analysts expect 0.09 ha of its 30 m pixel. Web Mercator never does.
    private const double NegligibleDistortion = 0.003;

    private readonly Grid grid;

    // These stand row by row. A single one stands for all pixels.
    private readonly double[] nodeHectares;
    private readonly int nodeColumns;
    private readonly int nodeRows;

    private PixelAreas(Grid grid, double[] nodeHectares, int nodeColumns, int nodeRows)
    {
        this.grid = grid;
        this.nodeHectares = nodeHectares;
        this.nodeColumns = nodeColumns;
        this.nodeRows = nodeRows;
    }

    /// <summary>The area of every pixel. It is null if the pixels differ in area.</summary>
    public double? OfEveryPixel => nodeHectares is [var hectares] ? hectares : null;

    /// <summary>It is null for a grid without a CRS, whose unit is not known.</summary>
    public static PixelAreas? Of(Grid grid, Source source, Job job)
    {
        if (grid.Crs is null || !grid.IsGeoreferenced)
        {
            job.Warn($"'{source.Name}' has no CRS, so areas are given in pixels only.");
            return null;
        }

        // What the pixel size says; null for a CRS in degrees.
        double? nominal = grid.PixelArea * grid.Crs.MetresPerUnit * grid.Crs.MetresPerUnit / SquareMetresPerHectare;

        if (nominal is double hectares)
        {
            int across = Math.Min(CheckedNodesPerSide, grid.Width);
            int down = Math.Min(CheckedNodesPerSide, grid.Height);
            if (AreAllCloseTo(hectares, MeasureNodes(grid, across, down, source, mayFail: true)))
            {
                return new PixelAreas(grid, [hectares], 1, 1);
            }
        }

        int columns = Math.Min(MostNodesPerSide, grid.Width);
        int rows = Math.Min(MostNodesPerSide, grid.Height);
        double[] measured = MeasureNodes(grid, columns, rows, source, mayFail: nominal is not null);
        double offTheGlobe = nominal ?? 0;
        double[] nodes = Array.ConvertAll(measured, area => double.IsFinite(area) ? area : offTheGlobe);
        return new PixelAreas(grid, nodes, columns, rows);
    }

    /// <summary>Gives null, and no warning, if the areas are not known. That is no reason to go without a map.</summary>
    public static PixelAreas? IfKnown(Grid grid, Source source, Job job)
    {
        try
        {
            return Of(grid, source, job.Silent());
        }
        catch (InputException)
        {
            return null;
        }
    }

    /// <summary>Gives the area of the pixel in the middle of a window.</summary>
    public double At(Window window) => At(window.Middle);

    public double At((int Column, int Row) pixel) => nodeHectares.Length == 1 ? nodeHectares[0] : Interpolate(pixel);

    /// <summary>Adds each pixel's area to its label's total.</summary>
    /// <param name="labels">Negative ones are skipped.</param>
    public void Add(Window window, int[] labels, double[] totals)
    {
        for (int pixel = 0; pixel < labels.Length; pixel++)
        {
            if (labels[pixel] >= 0)
            {
                totals[labels[pixel]] +=
                    nodeHectares.Length == 1 ? nodeHectares[0] : Interpolate(window.PixelAt(pixel));
            }
        }
    }

    private static bool AreAllCloseTo(double nominal, double[] measured) =>
        measured.Where(double.IsFinite).All(area => Math.Abs((area / nominal) - 1) < NegligibleDistortion);

    /// <param name="mayFail">Gives no areas, rather than an error, for a CRS that is not tied to the globe.</param>
    private static double[] MeasureNodes(Grid grid, int columns, int rows, Source source, bool mayFail)
    {
        var (x, y) = CornersOfNodes(grid, columns, rows);
        grid.Transform.Apply(x, y);
        try
        {
            using var toDegrees = CrsTransform.Between(grid.Crs, Wgs84.Crs, source);
            toDegrees?.Apply(x, y);
        }
        catch (InputException) when (mayFail)
        {
            // A local system has a unit, but no place on the globe.
            return [];
        }

        // Geocentric corners hold at the poles and across the date line too.
        var corners = x.Zip(y, Wgs84.ToGeocentric);
        return [.. corners.Chunk(CornersPerPixel).Select(Hectares)];
    }

    /// <summary>Gives each node's corners in columns and rows: top left, top right, bottom left, bottom right.</summary>
    private static (double[] X, double[] Y) CornersOfNodes(Grid grid, int columns, int rows)
    {
        double[] x = new double[CornersPerPixel * columns * rows];
        double[] y = new double[x.Length];
        for (int node = 0; node < columns * rows; node++)
        {
            var (row, column) = Math.DivRem(node, columns);
            double left = column * (grid.Width - 1.0) / Math.Max(1, columns - 1);
            double top = row * (grid.Height - 1.0) / Math.Max(1, rows - 1);
            for (int corner = 0; corner < CornersPerPixel; corner++)
            {
                x[(CornersPerPixel * node) + corner] = left + (corner % 2);
                y[(CornersPerPixel * node) + corner] = top + (corner / 2);
            }
        }

        return (x, y);
    }

    /// <summary>A quadrilateral's area is half the length of the cross product of its diagonals.</summary>
    private static double Hectares(Geocentric[] corners)
    {
        var falling = corners[3] - corners[0];
        var rising = corners[2] - corners[1];
        return falling.Cross(rising).Length / 2 / SquareMetresPerHectare;
    }

    /// <summary>Bilinear, between the four nodes around a pixel.</summary>
    private double Interpolate((int Column, int Row) pixel)
    {
        var (column, row) = pixel;
        double x = column * (nodeColumns - 1.0) / Math.Max(1, grid.Width - 1);
        double y = row * (nodeRows - 1.0) / Math.Max(1, grid.Height - 1);
        int left = (int)x;
        int top = (int)y;
        int right = Math.Min(left + 1, nodeColumns - 1);
        int bottom = Math.Min(top + 1, nodeRows - 1);

        int upperRow = top * nodeColumns;
        int lowerRow = bottom * nodeColumns;
        double upper = double.Lerp(nodeHectares[upperRow + left], nodeHectares[upperRow + right], x - left);
        double lower = double.Lerp(nodeHectares[lowerRow + left], nodeHectares[lowerRow + right], x - left);
        return double.Lerp(upper, lower, y - top);
    }
}
