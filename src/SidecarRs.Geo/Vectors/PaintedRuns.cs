using SidecarRs.Geo.Grids;

namespace SidecarRs.Geo.Vectors;

/// <summary>Shapes as runs of pixels with a number each, to be painted over any window. Any number of threads can share it.</summary>
internal sealed class PaintedRuns
{
    private readonly List<(int Start, int End, int Value)>?[] byRow;

    /// <param name="shapes">A later one covers an earlier one.</param>
    public PaintedRuns(int height, IEnumerable<(int Value, PixelRun[] Runs)> shapes)
    {
        byRow = new List<(int, int, int)>?[height];
        foreach (var (value, runs) in shapes)
        {
            foreach (var (row, start, end) in runs)
            {
                (byRow[row] ??= []).Add((start, end, value));
            }
        }
    }

    /// <param name="window">This lies within the grid.</param>
    public void Paint(Window window, int[] values)
    {
        foreach (var (run, value) in In(window))
        {
            values.AsSpan(window.IndexOf(run.Start, run.Row), run.Length).Fill(value);
        }
    }

    /// <summary>Lists the parts of the runs that lie in a window, those that are covered by others too.</summary>
    public IEnumerable<(PixelRun Run, int Value)> In(Window window)
    {
        for (int row = window.Y; row < window.Bottom; row++)
        {
            foreach (var (start, end, value) in byRow[row] ?? [])
            {
                int left = Math.Max(start, window.X);
                int right = Math.Min(end, window.Right);
                if (left < right)
                {
                    yield return (new PixelRun(row, left, right), value);
                }
            }
        }
    }

    /// <summary>How many of the numbers share a pixel with another.</summary>
    public int CountOverlapping()
    {
        var overlapping = new HashSet<int>();
        foreach (var runs in byRow)
        {
            var furthest = (End: 0, Value: 0);
            foreach (var (start, end, value) in (runs ?? []).Order())
            {
                if (start < furthest.End && value != furthest.Value)
                {
                    overlapping.UnionWith([value, furthest.Value]);
                }

                furthest = end > furthest.End ? (end, value) : furthest;
            }
        }

        return overlapping.Count;
    }
}
