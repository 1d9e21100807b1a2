using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Geo.Scenes;

/// <summary>Reads an image made of tiles. Where they overlap, the first that has a value gives it. A tile may lack some bands.</summary>
internal sealed class MosaicReader(IReadOnlyList<InputImage> tiles, Grid grid) : IImageReader
{
    // The edge of a tile in another CRS may bulge by so many pixels beyond the places at which it was measured.
    private const int Margin = 2;

    private readonly Window[] places = [.. tiles.Select(tile => PlaceOf(tile, grid))];
    private readonly IImageReader[] readers = [.. tiles.Select(tile => tile.OpenReader(grid))];

    /// <summary>Gives a window that holds all of a tile.</summary>
    public static Window PlaceOf(InputImage tile, Grid grid) => tile.Grid.FootprintOn(grid, tile.Source).Grow(Margin);

    /// <summary>Gives the first pixel of the tile that has this place.</summary>
    public static (int Column, int Row) CornerOf(Window place) => (place.X + Margin, place.Y + Margin);

    public void Read(int[] bands, Window window, float[][] values)
    {
        bool isFilledByFirst =
            window.Intersect(places[0]) == window
            && bands.All(number => tiles[0].Bands.Any(band => band.Number == number));
        foreach (float[] plane in isFilledByFirst ? [] : values)
        {
            Array.Fill(plane, float.NaN);
        }

        bool isEmpty = true;
        foreach (var (tile, reader, place) in tiles.Zip(readers, places))
        {
            var part = window.Intersect(place);
            int[] own =
            [
                .. Enumerable
                    .Range(0, bands.Length)
                    .Where(index => tile.Bands.Any(band => band.Number == bands[index])),
            ];
            if (part.IsEmpty || own.Length == 0)
            {
                continue;
            }

            try
            {
                if (isEmpty && part == window)
                {
                    reader.Read(bands.Gather(own), window, values.Gather(own));
                }
                else
                {
                    ReadIntoGaps(reader, bands.Gather(own), part, values.Gather(own), window);
                }
            }
            catch (InputException fault) when (tile.IsProduct)
            {
                // The files of all scenes may have the same names.
                throw fault.Within($"the scene '{tile.FileName}'");
            }

            isEmpty = false;
        }
    }

    public void Dispose() => Array.ForEach(readers, reader => reader.Dispose());

    private static void ReadIntoGaps(IImageReader reader, int[] bands, Window part, float[][] values, Window window)
    {
        float[][] ofTile = Array.ConvertAll(bands, _ => new float[part.Pixels]);
        reader.Read(bands, part, ofTile);
        foreach (var (from, to) in ofTile.Zip(values))
        {
            FillGaps(from, part, to, window);
        }
    }

    private static void FillGaps(float[] from, Window part, float[] to, Window window)
    {
        for (int row = 0; row < part.Height; row++)
        {
            var source = from.AsSpan(row * part.Width, part.Width);
            var target = to.AsSpan(window.IndexOf(part.X, part.Y + row), part.Width);
            for (int column = 0; column < target.Length; column++)
            {
                target[column] = float.IsNaN(target[column]) ? source[column] : target[column];
            }
        }
    }
}
