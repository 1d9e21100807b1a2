using SidecarRs.Geo.Grids;
using SidecarRs.Methods.Classifiers;
using SidecarRs.Methods.Filters;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Tools.Mapping.ClassMaps;

/// <summary>The majority filter, with the same result as if it were run on the finished map.</summary>
/// <param name="map">Pixels beyond it do not vote, even where the image goes on.</param>
internal sealed class MajorityStage(int size, int classCount, Window map) : IMapStage<int>
{
    public int Halo => size / 2;

    public bool NeedsProbabilities => false;

    public Predictions<int> Apply(Predictions<int> predictions, PlanePool memory, CancellationToken cancellation)
    {
        var inner = predictions.Shrink(Halo);
        int[] smoothed = new int[inner.Targets.Length];
        MajorityFilter.Apply(
            Voters(predictions),
            inner.Window.Width,
            inner.Window.Height,
            size,
            classCount,
            smoothed,
            cancellation
        );
        return inner with { Targets = smoothed };
    }

    private int[] Voters(Predictions<int> predictions)
    {
        var window = predictions.Window;
        var inside = window.Intersect(map);
        int[] voters = new int[window.Pixels];
        Array.Fill(voters, Classifier.NoLabel);
        for (int row = inside.Y; row < inside.Bottom; row++)
        {
            int start = window.IndexOf(inside.X, row);
            Array.Copy(predictions.Targets, start, voters, start, inside.Width);
        }

        return voters;
    }
}
