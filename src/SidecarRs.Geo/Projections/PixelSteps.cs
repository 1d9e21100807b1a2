using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;

namespace SidecarRs.Geo.Projections;

/// <summary>How far, and in which direction, a step to the next pixel leads on the ground.</summary>
internal static class PixelSteps
{
    // A start, the place one column further, and the place one row further.
    private const int PlacesPerRow = 3;

    /// <summary>
    /// For each row of a grid, the transform from steps in columns and rows to metres east and north. It is measured
    /// in the middle of the row.
    /// </summary>
    public static Affine[] ByRow(Grid grid, Source source)
    {
        if (grid.Crs is null)
        {
            throw source.Fault($"'{source.Name}' has no CRS, so its slopes are not known; assign it one.");
        }

        double middle = grid.Width / 2.0;
        double[] x = new double[PlacesPerRow * grid.Height];
        double[] y = new double[x.Length];
        for (int row = 0; row < grid.Height; row++)
        {
            ReadOnlySpan<double> columns = [middle, middle + 1, middle];
            ReadOnlySpan<double> rows = [row, row, row + 1];
            columns.CopyTo(x.AsSpan(PlacesPerRow * row));
            rows.CopyTo(y.AsSpan(PlacesPerRow * row));
        }

        grid.Transform.Apply(x, y);
        using var toDegrees = CrsTransform.Between(grid.Crs, Wgs84.Crs, source);
        toDegrees?.Apply(x, y);

        var steps = new Affine[grid.Height];
        for (int row = 0; row < grid.Height; row++)
        {
            int first = PlacesPerRow * row;
            var start = (x[first], y[first]);
            var perColumn = Wgs84.Offset(start, (x[first + 1], y[first + 1]));
            var perRow = Wgs84.Offset(start, (x[first + 2], y[first + 2]));
            steps[row] = new Affine(0, perColumn.East, perRow.East, 0, perColumn.North, perRow.North);
        }

        return steps;
    }
}
