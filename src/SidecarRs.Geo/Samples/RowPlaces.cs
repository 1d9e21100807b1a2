using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Tables;

namespace SidecarRs.Geo.Samples;

/// <summary>Puts a table's rows on a grid, so that they can be remembered and found as pixels are.</summary>
internal static class RowPlaces
{
    // Much finer than any image of the rows' extent, so that a cell stands for a point.
    private const int CellsAcross = 1 << 20;

    /// <summary>Places the rows. It gives null unless every row has a place.</summary>
    /// <param name="inImageCrs">The columns that hold coordinates in the image's CRS, if some are known to.</param>
    public static (Grid Grid, (int Column, int Row)[] OfRow)? Of(Table table, (string X, string Y)? inImageCrs)
    {
        int ColumnOf(params string[] names) =>
            Array.FindIndex(table.Columns, name => names.Contains(name, StringComparer.OrdinalIgnoreCase));

        int[] columns = inImageCrs is var (xName, yName)
            ? [ColumnOf(xName), ColumnOf(yName)]
            : [ColumnOf("longitude", "lon"), ColumnOf("latitude", "lat")];
        if (!columns.All(column => column >= 0 && table.IsNumeric(column)))
        {
            return null;
        }

        double[][] coordinates = table.Doubles(columns);
        var (x, y) = (coordinates[0], coordinates[1]);
        double spread = Math.Max(x.Max() - x.Min(), y.Max() - y.Min());
        if (!double.IsFinite(spread) || spread == 0)
        {
            return null;
        }

        double side = spread / CellsAcross;
        var transform = new Affine(x.Min() - (side / 2), side, 0, y.Min() - (side / 2), 0, side);
        var grid = new Grid(CellsAcross + 1, CellsAcross + 1, transform, inImageCrs is null ? Wgs84.Crs : null);
        transform.Inverse().Apply(x, y);
        return (grid, [.. x.Zip(y, (column, row) => ((int)column, (int)row))]);
    }
}
