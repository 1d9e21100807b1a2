namespace SidecarRs.Geo.Vectors;

/// <summary>Some corners of a grid's pixels, line by line. One thread adds lines, while any may read those that are there.</summary>
internal sealed class CornerIndex(int height)
{
    private readonly int[][] columnsByLine = new int[height + 1][];

    /// <param name="columns">They are in ascending order.</param>
    public void Set(int line, int[] columns) => columnsByLine[line] = columns;

    public bool Contains((int Column, int Row) corner) =>
        Array.BinarySearch(columnsByLine[corner.Row], corner.Column) >= 0;

    /// <summary>Gives the columns of a line's corners from the first to the last, which are both included.</summary>
    public ReadOnlySpan<int> Within(int line, int first, int last)
    {
        int[] columns = columnsByLine[line];
        int found = Array.BinarySearch(columns, first);
        int start = found >= 0 ? found : ~found;
        int end = start;
        while (end < columns.Length && columns[end] <= last)
        {
            end++;
        }

        return columns.AsSpan(start..end);
    }
}
