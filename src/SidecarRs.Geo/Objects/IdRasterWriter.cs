using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Tiles;

namespace SidecarRs.Geo.Objects;

/// <summary>Writes objects' ids from 1, with 0 as nodata, in bands of whole rows.</summary>
public sealed class IdRasterWriter(Destination destination, Grid grid) : IDisposable
{
    private const int BlockSide = 256;

    private readonly GeoTiffWriter file = new(
        destination,
        new Tiling(grid, BlockSide, BlockSide),
        PixelType.Int32,
        noData: 0,
        ["object"]
    )
    {
        Reduction = Reduction.Commonest,
    };
    private int top;

    /// <param name="rows">The next ones; a multiple of 256, unless they are the last.</param>
    public void Write(int[][] rows)
    {
        foreach (int[][] strip in rows.Chunk(BlockSide))
        {
            int[] ids = new int[strip.Length * grid.Width];
            foreach (var (index, row) in strip.Index())
            {
                row.CopyTo(ids, index * grid.Width);
            }

            file.Write(new Window(0, top, grid.Width, strip.Length), [ids]);
            top += strip.Length;
        }
    }

    public void Complete(int count)
    {
        file.Complete();
        QgisStyle.WriteIds(destination, count);
    }

    public void Dispose() => file.Dispose();
}
