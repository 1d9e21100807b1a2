using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Tiles;

namespace SidecarRs.Tools.Live;

/// <summary>The part of an image that a client looks at, on every so many of its pixels.</summary>
/// <param name="Window">This is counted in steps. It is empty if the view misses the image.</param>
internal sealed record Viewport(Grid Grid, Window Window, int Step)
{
    // Small enough for the processor's cache and for a quick cancellation, and large beside the smoothing's margin.
    private const int LargestTileSide = 256;

    /// <summary>The tiles are of about one size, so that no thread is left with a sliver.</summary>
    public Window[] Tiles
    {
        get
        {
            if (Window.IsEmpty)
            {
                return [];
            }

            int TileSide(int length) => Lattice.StepsToCover(length, Lattice.StepsToCover(length, LargestTileSide));

            var tiling = new Tiling(Grid.Crop(Window), TileSide(Window.Width), TileSide(Window.Height));
            return [.. Enumerable.Range(0, tiling.Count).Select(index => tiling[index].Shift(Window.X, Window.Y))];
        }
    }

    /// <param name="extent">xmin, ymin, xmax, ymax; empty for the whole image.</param>
    public static Viewport Of(Grid grid, double[] extent, int mostPixels)
    {
        var shown = extent.Length == 0 ? grid.Bounds : grid.WindowUnder(extent, "view");
        if (shown.IsEmpty)
        {
            return new Viewport(grid, default, Step: 1);
        }

        for (int step = 1; ; step++)
        {
            int left = shown.X / step;
            int top = shown.Y / step;
            int width = Lattice.StepsToCover(shown.Right, step) - left;
            int height = Lattice.StepsToCover(shown.Bottom, step) - top;
            if ((long)width * height <= mostPixels)
            {
                return new Viewport(grid, new Window(left, top, width, height), step);
            }
        }
    }

    /// <param name="ofTiles">These are the pixels' bytes for each of <see cref="Tiles"/>.</param>
    public LivePicture Assemble(byte[][] ofTiles, int channels)
    {
        byte[] pixels = new byte[Window.Pixels * channels];
        foreach (var (tile, bytes) in Tiles.Zip(ofTiles))
        {
            int rowLength = tile.Width * channels;
            for (int row = 0; row < tile.Height; row++)
            {
                Array.Copy(bytes, row * rowLength, pixels, Window.IndexOf(tile.X, tile.Y + row) * channels, rowLength);
            }
        }

        return new LivePicture(Window.Width, Window.Height, channels, pixels, Step)
        {
            UpperLeft = Corner(Window.X, Window.Y),
            UpperRight = Corner(Window.Right, Window.Y),
            LowerLeft = Corner(Window.X, Window.Bottom),
        };
    }

    private (double X, double Y) Corner(int column, int row) => Grid.Place((double)column * Step, (double)row * Step);
}
