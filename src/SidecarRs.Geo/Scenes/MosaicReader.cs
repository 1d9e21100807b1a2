using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;

namespace SidecarRs.Geo.Scenes;

/// <summary>Reads an image made of tiles. Where they overlap, the first that has a value gives it.</summary>
internal sealed class MosaicReader(IReadOnlyList<InputImage> tiles, Grid grid) : IImageReader
{
    // The edge of a tile in another CRS may bulge by so many pixels beyond the places at which it was measured.
    private const int Margin = 2;

    private readonly Window[] places = [.. tiles.Select(tile => tile.Grid.FootprintOn(grid, tile.Source).Grow(Margin))];
    private readonly IImageReader[] readers = [.. tiles.Select(tile => tile.OpenReader(grid))];

    public void Read(int[] bands, Window window, float[][] values)
    {
        foreach (float[] plane in values)
        {
            Array.Fill(plane, float.NaN);
        }

        foreach (var (reader, place) in readers.Zip(places))
        {
            var part = window.Intersect(place);
            if (part.IsEmpty)
            {
                continue;
            }

            float[][] ofTile = Array.ConvertAll(bands, _ => new float[part.Pixels]);
            reader.Read(bands, part, ofTile);
            foreach (var (from, to) in ofTile.Zip(values))
            {
                FillGaps(from, part, to, window);
            }
        }
    }

    public void Dispose() => Array.ForEach(readers, reader => reader.Dispose());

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
