using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Tiles;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Geo.ClassMaps;

public static class StackedMaps
{
    /// <summary>Writes maps with one grid and one legend into one file, a band each.</summary>
    public static void Write(ClassMap[] maps, string[] names, Destination output, Job job)
    {
        var grid = maps[0].Grid;
        var tiling = maps[0].TilingOn(grid);
        var seen = SeenSamples.FootprintsOf(maps.Select(map => map.Seen));
        using var writer = new ClassMapWriter(output with { Seen = seen }, tiling, maps[0].Legend, names);
        TilePipeline.Run(
            tiling,
            job,
            () => new Readers(maps, grid),
            (readers, tile) => readers.Read(tile),
            writer.WriteMaps
        );
        writer.Complete();
    }

    private sealed class Readers(ClassMap[] maps, Grid grid) : IDisposable
    {
        private readonly ClassMapReader[] readers = Array.ConvertAll(maps, map => map.OpenReader(grid));

        public int[][] Read(Window tile) => Array.ConvertAll(readers, reader => reader.Read(tile));

        public void Dispose() => Array.ForEach(readers, reader => reader.Dispose());
    }
}
