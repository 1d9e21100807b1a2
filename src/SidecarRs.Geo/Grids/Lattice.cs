namespace SidecarRs.Geo.Grids;

/// <summary>Every so many pixels of a grid, across and down, from its top left corner.</summary>
public sealed class Lattice(Grid grid, int step)
{
    public int Columns => StepsToCover(grid.Width, step);

    public int Rows => StepsToCover(grid.Height, step);

    /// <summary>A length divided by a step, rounded up.</summary>
    public static int StepsToCover(int length, int step) => ((length - 1) / step) + 1;

    /// <summary>Lists the pixels row by row.</summary>
    public (int Column, int Row)[] Pixels()
    {
        int columns = Columns;
        var pixels = new (int Column, int Row)[columns * Rows];
        for (int i = 0; i < pixels.Length; i++)
        {
            var (row, column) = Math.DivRem(i, columns);
            pixels[i] = (column * step, row * step);
        }

        return pixels;
    }
}
