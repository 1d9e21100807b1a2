using System.Numerics;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Splits;

/// <summary>
/// Pixels of a grid, as a bit each in tiles of 8 × 8. To stay small however many are added, it turns to coarser cells,
/// and then holds some pixels around those that it was given.
/// </summary>
public sealed class PixelSet
{
    private const int MostTiles = 250_000;
    private const int TileBits = 3;
    private const int TileMask = (1 << TileBits) - 1;

    private Dictionary<(int X, int Y), ulong> tiles = [];

    public PixelSet(IEnumerable<(int Column, int Row)> pixels)
    {
        foreach (var (column, row) in pixels)
        {
            Add(column, row);
        }
    }

    /// <summary>A cell's side is 2 to this power, in pixels.</summary>
    public int Coarseness { get; private set; }

    /// <summary>The pixel in the middle of each cell.</summary>
    public IEnumerable<(int Column, int Row)> Pixels => tiles.SelectMany(tile => PixelsOf(tile.Key, tile.Value));

    /// <summary>One pixel of each tile, in the order that <see cref="KeepTiles"/> takes.</summary>
    public (int Column, int Row)[] TilePixels => [.. tiles.Select(tile => PixelsOf(tile.Key, tile.Value).First())];

    public static PixelSet Read(BinaryReader reader)
    {
        var set = new PixelSet([]) { Coarseness = reader.ReadByte() };
        int count = reader.Read7BitEncodedInt();
        if (count > MostTiles || set.Coarseness > 24)
        {
            throw new InvalidDataException();
        }

        var (x, y) = (0, 0);
        for (int i = 0; i < count; i++)
        {
            int down = reader.Read7BitEncodedInt();
            y += down;
            x = (down == 0 ? x : 0) + reader.Read7BitEncodedInt();
            set.tiles[(x, y)] = reader.ReadUInt64();
        }

        return set;
    }

    /// <summary>Writes the set row by row, as steps from tile to tile, which compress well.</summary>
    public void Write(BinaryWriter writer)
    {
        writer.Write((byte)Coarseness);
        writer.Write7BitEncodedInt(tiles.Count);
        var previous = (X: 0, Y: 0);
        foreach (var (tile, bits) in tiles.OrderBy(tile => (tile.Key.Y, tile.Key.X)))
        {
            writer.Write7BitEncodedInt(tile.Y - previous.Y);
            writer.Write7BitEncodedInt(tile.Y == previous.Y ? tile.X - previous.X : tile.X);
            writer.Write(bits);
            previous = tile;
        }
    }

    public void Add(int column, int row)
    {
        var (tile, bit) = Locate(column, row);
        tiles[tile] = tiles.GetValueOrDefault(tile) | bit;
        if (tiles.Count > MostTiles)
        {
            (int Column, int Row)[] pixels = [.. Pixels];
            tiles = [];
            Coarseness++;
            Array.ForEach(pixels, pixel => Add(pixel.Column, pixel.Row));
        }
    }

    public bool Contains(int column, int row)
    {
        var (tile, bit) = Locate(column, row);
        return (tiles.GetValueOrDefault(tile) & bit) != 0;
    }

    public void KeepTiles(int[] positions)
    {
        var all = tiles.ToArray();
        tiles = new(all.Gather(positions));
    }

    private ((int X, int Y) Tile, ulong Bit) Locate(int column, int row)
    {
        int x = column >> Coarseness;
        int y = row >> Coarseness;
        return ((x >> TileBits, y >> TileBits), 1UL << (((y & TileMask) << TileBits) | (x & TileMask)));
    }

    private IEnumerable<(int Column, int Row)> PixelsOf((int X, int Y) tile, ulong bits)
    {
        int toMiddle = (1 << Coarseness) / 2;
        for (; bits != 0; bits &= bits - 1)
        {
            int bit = BitOperations.TrailingZeroCount(bits);
            int x = (tile.X << TileBits) + (bit & TileMask);
            int y = (tile.Y << TileBits) + (bit >> TileBits);
            yield return ((x << Coarseness) + toMiddle, (y << Coarseness) + toMiddle);
        }
    }
}
