using SidecarRs.Geo.ClassMaps;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Tiles;
using SidecarRs.Methods.Filters;

namespace SidecarRs.Tools.Mapping.ClassMaps;

/// <summary>Runs the majority filter over a finished class map, tile by tile.</summary>
internal static class MapSmoother
{
    public static WrittenMap Run(ClassMap map, int size, Destination output, Job job)
    {
        var tiling = map.TilingOn(map.Grid);
        using var smoothed = new ClassMapWriter(map.AsEdited(output), tiling, map.Legend);
        TilePipeline.Run(
            tiling,
            job,
            () => map.OpenReader(map.Grid),
            (reader, tile) => Smooth(reader.Read(tile.Grow(size / 2)), tile),
            smoothed.Write
        );
        return new WrittenMap(smoothed.Complete(), smoothed.Pixels);

        int[] Smooth(int[] padded, Window tile)
        {
            int[] labels = new int[tile.Pixels];
            MajorityFilter.Apply(padded, tile.Width, tile.Height, size, map.Legend.Count, labels, job.Cancellation);
            return labels;
        }
    }
}
