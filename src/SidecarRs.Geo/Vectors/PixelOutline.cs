using SidecarRs.Geo.Grids;
using Corner = (int Column, int Row);

namespace SidecarRs.Geo.Vectors;

/// <summary>Traces the edges of a set of pixels.</summary>
public static class PixelOutline
{
    /// <summary>A polygon with its holes, as WKT.</summary>
    /// <param name="pixels">They hang together by their sides.</param>
    public static string Of(IReadOnlySet<(int Column, int Row)> pixels, Grid grid)
    {
        static string Text(Vertices ring) => $"({string.Join(", ", ring.X.Zip(ring.Y, (x, y) => $"{x} {y}"))})";

        return $"POLYGON ({string.Join(", ", RingsOf(pixels, grid).Select(Text))})";
    }

    /// <summary>A polygon for each part that hangs together by its sides.</summary>
    /// <param name="pixels">It is emptied.</param>
    internal static Shape ShapeOf(HashSet<Corner> pixels, Grid grid)
    {
        var polygons = new List<Vertices[]>();
        while (pixels.Count > 0)
        {
            List<Corner> part = [pixels.First()];
            pixels.Remove(part[0]);
            for (int next = 0; next < part.Count; next++)
            {
                var (column, row) = part[next];
                Corner[] neighbours = [(column + 1, row), (column - 1, row), (column, row + 1), (column, row - 1)];
                part.AddRange(neighbours.Where(pixels.Remove));
            }

            polygons.Add(RingsOf(part.ToHashSet(), grid));
        }

        return new Shape(Points: [], polygons);
    }

    private static Vertices[] RingsOf(IReadOnlySet<Corner> pixels, Grid grid)
    {
        var edges = EdgesOf(pixels);
        var rings = new List<Vertices>();

        // The uppermost edge belongs to the outer ring, which so comes first.
        foreach (
            var first in edges
                .OrderBy(edge => (edge.From.Row, edge.From.Column, edge.Down))
                .ToArray()
                .Where(edges.Contains)
        )
        {
            var places = Follow(first, edges).ConvertAll(corner => grid.Place(corner.Column, corner.Row));
            rings.Add(new Vertices([.. places.Select(place => place.X)], [.. places.Select(place => place.Y)]));
        }

        return [.. rings];
    }

    /// <summary>Each with its pixel on its right.</summary>
    private static HashSet<Edge> EdgesOf(IReadOnlySet<(int Column, int Row)> pixels)
    {
        var edges = new HashSet<Edge>();
        foreach (var (column, row) in pixels)
        {
            (Corner Neighbour, Edge Edge)[] sides =
            [
                ((column, row - 1), new Edge((column, row), 1, 0)),
                ((column + 1, row), new Edge((column + 1, row), 0, 1)),
                ((column, row + 1), new Edge((column + 1, row + 1), -1, 0)),
                ((column - 1, row), new Edge((column, row + 1), 0, -1)),
            ];
            edges.UnionWith(sides.Where(side => !pixels.Contains(side.Neighbour)).Select(side => side.Edge));
        }

        return edges;
    }

    /// <summary>The corners of one ring, with the first again at the end. Its edges are taken out of the set.</summary>
    private static List<Corner> Follow(Edge first, HashSet<Edge> edges)
    {
        var corners = new List<Corner>();
        var edge = first;
        do
        {
            // Where two pixels meet at a corner, turning left keeps the ring from touching itself.
            var straight = edge with { From = edge.To };
            Edge[] onwards = [new(edge.To, edge.Down, -edge.Across), straight, new(edge.To, -edge.Down, edge.Across)];
            edge = onwards.First(edges.Contains);
            edges.Remove(edge);
            if (edge != straight)
            {
                corners.Add(edge.From);
            }
        } while (edge != first);

        return [.. corners, corners[0]];
    }

    private readonly record struct Edge(Corner From, int Across, int Down)
    {
        public Corner To => (From.Column + Across, From.Row + Down);
    }
}
