using SidecarRs.Geo.Grids;

namespace SidecarRs.Geo.Scenes;

/// <summary>Says where to look at an image: in its corners, along its edges and inside, in few blocks of its file.</summary>
internal static class SampleWindows
{
    // A square lies within a block or two of most files. A striped file is read in whole rows.
    private const int SquareSide = 256;

    public static Window[] Of(Grid grid, bool isStriped, bool isRemote)
    {
        // Over a network each block is a request.
        int squaresAcross = isRemote ? 2 : 4;
        int rowCount = isRemote ? 4 : 64;

        bool isLarge = (long)grid.Width * grid.Height > Math.Pow(squaresAcross * SquareSide, 2);
        if (isStriped && isLarge)
        {
            return [.. Starts(grid.Height, rowCount, length: 1).Select(row => new Window(0, row, grid.Width, 1))];
        }

        var windows = new List<Window>();
        foreach (int top in Starts(grid.Height, squaresAcross, SquareSide))
        {
            foreach (int left in Starts(grid.Width, squaresAcross, SquareSide))
            {
                windows.Add(new Window(left, top, SquareSide, SquareSide).Intersect(grid.Bounds));
            }
        }

        return [.. windows];
    }

    /// <summary>A side is cut into pieces of a length, and so many are taken, the first and the last among them.</summary>
    private static IEnumerable<int> Starts(int side, int count, int length)
    {
        int pieces = Lattice.StepsToCover(side, length);
        var taken = Enumerable.Range(0, Math.Min(count, pieces));
        return taken.Select(index => length * (pieces <= count ? index : (pieces - 1) * index / (count - 1)));
    }
}
