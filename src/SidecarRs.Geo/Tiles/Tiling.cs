using SidecarRs.Geo.Grids;

namespace SidecarRs.Geo.Tiles;

/// <summary>A grid cut into tiles, row by row.</summary>
public sealed record Tiling(Grid Grid, int TileWidth, int TileHeight)
{
    private const int BytesPerTile = 16 << 20;
    private const int FewestPixels = 64 * 64;
    private const int MostPixels = 512 * 512;
    private const int LargestBlockSide = 256;

    // A small image is cut up too, so that every core gets a share.
    private const int FewestTiles = 8;

    // A lower strip is so much halo that it would cost more than the rows that squares decode again.
    private const int FewestHalosPerStrip = 6;

    // A square that is narrower is mostly halo too. To avoid that, a tile may take up to this much memory.
    private const int FewestHalosPerSquare = 3;
    private const int MostBytesPerTile = 80 << 20;

    /// <summary>The grid is a part of a larger result, so it is no fault if all of it is nodata.</summary>
    public bool IsPart { get; init; }

    /// <summary>
    /// The tiles within a square of this side are worked on one after another, so that an input's block is soon done with.
    /// By default they go row by row.
    /// </summary>
    public int GroupSide { get; init; }

    public bool IsStriped => TileWidth >= Grid.Width;

    public int Count => Columns * Rows;

    /// <summary>The side of an output file's square blocks. It divides a tile's side.</summary>
    internal int BlockSide => Math.Min(LargestBlockSide, TileWidth);

    private int Columns => Lattice.StepsToCover(Grid.Width, TileWidth);

    private int Rows => Lattice.StepsToCover(Grid.Height, TileHeight);

    /// <summary>A tile, cut off at the grid's edges.</summary>
    public Window this[int index]
    {
        get
        {
            var (row, column) = Math.DivRem(index, Columns);
            return new Window(column * TileWidth, row * TileHeight, TileWidth, TileHeight).Intersect(Grid.Bounds);
        }
    }

    /// <summary>
    /// Tiles of bounded memory. A striped file gets strips, since squares would decode each of its rows many times.
    /// </summary>
    /// <param name="planes">How many float values a pixel takes while its tile is worked on.</param>
    /// <param name="halo">How far beyond a tile is read with it.</param>
    /// <param name="bytes">A tile may take this much memory.</param>
    public static Tiling For(Grid grid, bool striped, int planes, int halo = 0, int bytes = BytesPerTile)
    {
        int byMemory = Math.Clamp(bytes / (sizeof(float) * planes), FewestPixels, MostPixels);
        long byShare = Math.Max(FewestPixels, (long)grid.Width * grid.Height / FewestTiles);
        int pixels = (int)Math.Min(byMemory, byShare);

        int stripHeight = pixels / grid.Width;
        if (striped && stripHeight >= FewestHalosPerStrip * halo)
        {
            return new Tiling(grid, grid.Width, Math.Clamp(stripHeight, 1, grid.Height));
        }

        // A power of two, as the blocks of most files are.
        int side = 1 << (int)(Math.Log2(pixels) / 2);
        bool MayDouble() => 4L * side * side <= Math.Min(MostPixels, MostBytesPerTile / (sizeof(float) * planes));
        while (side < FewestHalosPerSquare * halo && MayDouble())
        {
            side *= 2;
        }

        return new Tiling(grid, side, side);
    }

    /// <summary>
    /// Doubles squares that are half as wide as a whole block, at four times the memory. GDAL sets up its compressor anew for
    /// every block, which slows a job that does little else than write many bands.
    /// </summary>
    internal Tiling InWholeBlocks() =>
        !IsStriped && 2 * TileWidth == LargestBlockSide && Grid.Width > FewestTiles * LargestBlockSide
            ? this with
            {
                TileWidth = LargestBlockSide,
                TileHeight = LargestBlockSide,
            }
            : this;

    /// <summary>
    /// Around some pixels of one tile. It is the whole tile if it would be most of it, since a reader keeps its memory
    /// from one window to the next only if they are of one size.
    /// </summary>
    public Window WindowFor((int Column, int Row)[] pixels)
    {
        const double MostOfATile = 0.75;

        var around = Window.Around(pixels);
        var tile = this[IndexOf(around.X, around.Y)];
        return around.Pixels > MostOfATile * tile.Pixels && tile.Intersect(around) == around ? tile : around;
    }

    public Window[] InOrderOfWork()
    {
        var tiles = Enumerable.Range(0, Count).Select(index => this[index]);
        bool isGrouped = GroupSide > TileWidth && !IsStriped;
        return [.. isGrouped ? tiles.OrderBy(tile => tile.Y / GroupSide).ThenBy(tile => tile.X / GroupSide) : tiles];
    }

    /// <summary>The tiles that a window of the grid reaches into.</summary>
    public IEnumerable<int> IndicesUnder(Window window)
    {
        for (int row = window.Y / TileHeight; row * TileHeight < window.Bottom; row++)
        {
            for (int column = window.X / TileWidth; column * TileWidth < window.Right; column++)
            {
                yield return (row * Columns) + column;
            }
        }
    }

    /// <summary>The index of the tile that holds a pixel.</summary>
    public int IndexOf(int column, int row) => (row / TileHeight * Columns) + (column / TileWidth);
}
