using SidecarRs.Geo.ClassMaps;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Geo.Legends;
using SidecarRs.Methods.Classifiers;

namespace SidecarRs.Tools.Mapping.ClassMaps;

internal static class Thresholder
{
    /// <summary>Writes the legend's second class where the one feature passes a test, and its first elsewhere.</summary>
    /// <param name="observe">This is called with each tile's labels.</param>
    public static WrittenMap Run(
        BoundFeatures feature,
        Func<float, bool> passes,
        Legend legend,
        Destination output,
        Job job,
        Action<Window, int[]>? observe = null
    )
    {
        var tiling = feature.TilingFor(1);
        using var map = new ClassMapWriter(output with { Seen = feature.Seen }, tiling, legend);
        feature.ForEachTile(tiling, job, (values, _) => Array.ConvertAll(values[0], Label), Write);
        return new WrittenMap(map.Complete(), map.Pixels);

        int Label(float value)
        {
            if (float.IsNaN(value))
            {
                return Classifier.NoLabel;
            }

            return passes(value) ? 1 : 0;
        }

        void Write(Window tile, int[] labels)
        {
            map.Write(tile, labels);
            observe?.Invoke(tile, labels);
        }
    }
}
