using SidecarRs.Methods.Context;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Tools.Mapping.ClassMaps;

/// <summary>Smooths the probabilities, and gives each pixel the class that is then likeliest.</summary>
internal sealed class SmoothingStage(Smoothing smoothing) : IMapStage<int>
{
    public int Halo => smoothing.Radius;

    public bool NeedsProbabilities => true;

    public Predictions<int> Apply(Predictions<int> predictions, PlanePool memory, CancellationToken cancellation)
    {
        float[][] smoothed = smoothing.Apply(
            predictions.Probabilities,
            predictions.FeaturesInWindow(),
            predictions.Window.Width,
            memory,
            cancellation
        );

        var inner = (predictions with { Probabilities = smoothed }).Shrink(Halo);
        return inner with { Targets = inner.LikeliestClasses() };
    }
}
