using SidecarRs.Geo.Grids;
using Corner = (int Column, int Row);

namespace SidecarRs.Geo.Vectors;

/// <summary>Turns sets of pixels into polygons.</summary>
public static class PixelOutline
{
    /// <summary>A polygon with its holes, as WKT.</summary>
    /// <param name="pixels">They hang together by their sides.</param>
    public static string Of(IReadOnlySet<(int Column, int Row)> pixels, Grid grid)
    {
        static string Text(Vertices ring) => $"({string.Join(", ", ring.X.Zip(ring.Y, (x, y) => $"{x} {y}"))})";

        return $"POLYGON ({string.Join(", ", ShapeOf(pixels, grid).Polygons[0].Select(Text))})";
    }

    /// <summary>A polygon for each part that hangs together by its sides.</summary>
    internal static Shape ShapeOf(IReadOnlySet<Corner> pixels, Grid grid)
    {
        var polygons = new List<Vertices[]>();
        var patches = new PatchCollector(patch =>
            polygons.Add([.. Outline.Trace(patch.Runs).Select(ring => Placed(ring, grid))])
        );
        var byRow = pixels.ToLookup(pixel => pixel.Row, pixel => pixel.Column);
        var around = Window.Around(pixels);
        for (int row = around.Y; row <= around.Bottom; row++)
        {
            var starts = byRow[row].Where(column => !pixels.Contains((column - 1, row))).Order();
            var lasts = byRow[row].Where(column => !pixels.Contains((column + 1, row))).Order();
            patches.AddRow(row, starts.Zip(lasts, (start, last) => (new PixelRun(row, start, last + 1), 0)));
        }

        return new Shape(Points: [], polygons);
    }

    /// <summary>Gives a ring in the grid's CRS, with its first corner again at the end.</summary>
    internal static Vertices Placed(List<Corner> ring, Grid grid)
    {
        var placed = new Vertices(new double[ring.Count + 1], new double[ring.Count + 1]);
        for (int index = 0; index <= ring.Count; index++)
        {
            var (column, row) = ring[index % ring.Count];
            (placed.X[index], placed.Y[index]) = grid.Place(column, row);
        }

        return placed;
    }
}
