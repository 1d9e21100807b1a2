using SidecarRs.Geo.Grids;
using SidecarRs.Methods.Context;

namespace SidecarRs.Tools.Mapping.ClassMaps;

/// <summary>What comes between a classifier's probabilities and the map's labels. Validation runs the same steps.</summary>
/// <param name="MajoritySize">1 for no majority filter.</param>
internal sealed record PostProcessing(Smoothing? Smoothing, int MajoritySize)
{
    public int Halo => (Smoothing?.Radius ?? 0) + (MajoritySize / 2);

    /// <param name="map">The pixels that the map covers.</param>
    public List<IMapStage<int>> Stages(int classCount, Window map)
    {
        var stages = new List<IMapStage<int>>();
        if (Smoothing is not null)
        {
            stages.Add(new SmoothingStage(Smoothing));
        }

        if (MajoritySize > 1)
        {
            stages.Add(new MajorityStage(MajoritySize, classCount, map));
        }

        return stages;
    }
}
