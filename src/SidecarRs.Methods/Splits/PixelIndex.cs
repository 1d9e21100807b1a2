namespace SidecarRs.Methods.Splits;

/// <summary>A set of pixels that can tell whether any of them lies near a place.</summary>
public sealed class PixelIndex(IEnumerable<(int Column, int Row)> pixels)
{
    private readonly Dictionary<int, int[]> columnsByRow = pixels
        .GroupBy(pixel => pixel.Row, pixel => pixel.Column)
        .ToDictionary(row => row.Key, row => row.Order().ToArray());

    /// <summary>Gives the distance to the nearest pixel of the set, as the larger of the distances across and down, but at most the limit.</summary>
    public int DistanceFrom((int Column, int Row) pixel, int limit)
    {
        int nearest = limit;
        for (int down = 0; down < nearest; down++)
        {
            int across = Math.Min(
                DistanceInRow(pixel.Column, pixel.Row - down),
                DistanceInRow(pixel.Column, pixel.Row + down)
            );
            nearest = Math.Min(nearest, Math.Max(down, across));
        }

        return nearest;
    }

    /// <summary>Whether a window that reaches so far around the pixel overlaps the same window around one of the set.</summary>
    public bool WindowsOverlap((int Column, int Row) pixel, int halo) =>
        DistanceFrom(pixel, (2 * halo) + 1) <= 2 * halo;

    private int DistanceInRow(int column, int row)
    {
        if (!columnsByRow.TryGetValue(row, out int[]? columns))
        {
            return int.MaxValue;
        }

        int found = Array.BinarySearch(columns, column);
        int next = found >= 0 ? found : ~found;
        int toTheRight = next < columns.Length ? columns[next] - column : int.MaxValue;
        int toTheLeft = next > 0 ? column - columns[next - 1] : int.MaxValue;
        return Math.Min(toTheLeft, toTheRight);
    }
}
