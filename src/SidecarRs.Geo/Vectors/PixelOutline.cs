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
        var edges = EdgesOf(pixels);
        var rings = new List<string>();
        while (edges.Count > 0)
        {
            // The uppermost edge belongs to the outer ring, which so comes first.
            var first = edges.MinBy(edge => (edge.From.Row, edge.From.Column, edge.Down));
            var corners = Follow(first, edges).Select(corner => grid.Place(corner.Column, corner.Row));
            rings.Add($"({string.Join(", ", corners.Select(place => $"{place.X} {place.Y}"))})");
        }

        return $"POLYGON ({string.Join(", ", rings)})";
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
