using SidecarRs.Geo.ClassMaps;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Tiles;
using SidecarRs.Methods.Filters;
using SidecarRs.Tools.Mapping.ClassMaps;

namespace SidecarRs.Tools.Objects;

/// <summary>
/// Sieves a map from the top down, in bands. Each band begins with the last finished row, and reaches so far beyond its
/// own rows that a patch which runs out of it cannot be small.
/// </summary>
internal sealed class MapSieve(ClassMap map, int fewest, bool joinsCorners)
{
    // For memory's sake, a patch that runs down more rows than this stays, however thin it is.
    private const int LongestMargin = 768;
    private const int BlockSide = 256;

    // A wide map is read and written in pieces of so many columns.
    private const int PieceWidth = 64 * BlockSide;

    public long ChangedPixels { get; private set; }

    public int Islands { get; private set; }

    public WrittenMap Run(Destination output, Job job)
    {
        var grid = map.Grid;
        int margin = Math.Min(fewest, LongestMargin);
        int rows = BlockSide * Lattice.StepsToCover(2 * margin, BlockSide);
        using var reader = map.OpenReader(grid);
        using var writer = new ClassMapWriter(map.AsEdited(output), new Tiling(grid, BlockSide, BlockSide), map.Legend);

        short[] carried = [];
        for (int top = 0; top < grid.Height; top += rows)
        {
            job.Report(top / (double)grid.Height);
            int first = Math.Max(0, top - 1);
            int end = Math.Min(grid.Height, top + rows);
            int bottom = Math.Min(grid.Height, end + margin);
            short[] band = Continue(carried, reader, first, bottom);
            var filter = new SieveFilter(band, grid.Width, bottom - first, fewest, joinsCorners)
            {
                IsOpenAtTop = top > 0,
                IsOpenAtBottom = bottom < grid.Height,
            };
            filter.Run(job.Cancellation);
            Islands += filter.Islands.Count(pixel => first + (pixel / grid.Width) < end);

            foreach (var strip in Strips(top, end))
            {
                int[] labels = Array.ConvertAll(
                    new Window(0, first, grid.Width, bottom - first).Cut(band, strip),
                    label => (int)label
                );
                ChangedPixels += labels.Zip(reader.Read(strip)).LongCount(pixel => pixel.First != pixel.Second);
                writer.Write(strip, labels);
            }

            carried = band[((end - 1 - first) * grid.Width)..];
        }

        return new WrittenMap(writer.Complete(), writer.Pixels);
    }

    private IEnumerable<Window> Strips(int top, int bottom)
    {
        for (int row = top; row < bottom; row += BlockSide)
        {
            for (int column = 0; column < map.Grid.Width; column += PieceWidth)
            {
                yield return new Window(
                    column,
                    row,
                    Math.Min(PieceWidth, map.Grid.Width - column),
                    Math.Min(BlockSide, bottom - row)
                );
            }
        }
    }

    /// <summary>The rows that the band before has worked on, and new ones after them.</summary>
    private short[] Continue(short[] carried, ClassMapReader reader, int first, int bottom)
    {
        int width = map.Grid.Width;
        short[] band = new short[(bottom - first) * width];
        carried.CopyTo(band, 0);
        foreach (var strip in Strips(first + (carried.Length / width), bottom))
        {
            short[] labels = Array.ConvertAll(reader.Read(strip), label => (short)label);
            new Window(0, first, width, bottom - first).Paste(labels, strip, band);
        }

        return band;
    }
}
