namespace SidecarRs.Geo.Grids;

/// <summary>Every so many pixels of a grid, across and down, from its top left corner.</summary>
public sealed class Lattice(Grid grid, int step)
{
    public int Columns => StepsToCover(grid.Width, step);

    public int Rows => StepsToCover(grid.Height, step);

    /// <summary>Gives the finest lattice that has no more than about so many pixels.</summary>
    public static Lattice OfAbout(int pixels, Grid grid) =>
        new(grid, (int)Math.Ceiling(Math.Sqrt((double)grid.Width * grid.Height / pixels)));

    /// <summary>A length divided by a step, rounded up.</summary>
    public static int StepsToCover(int length, int step) => ((length - 1) / step) + 1;

    /// <summary>Lists those of its pixels that lie in a window, row by row.</summary>
    public IEnumerable<(int Column, int Row)> PixelsIn(Window window)
    {
        int FirstFrom(int start) => (start + step - 1) / step * step;

        for (int row = FirstFrom(window.Y); row < window.Bottom; row += step)
        {
            for (int column = FirstFrom(window.X); column < window.Right; column += step)
            {
                yield return (column, row);
            }
        }
    }

    /// <summary>Gives the position among <see cref="Pixels"/> of the cell that holds a pixel.</summary>
    public int IndexOf(int column, int row) => (row / step * Columns) + (column / step);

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
