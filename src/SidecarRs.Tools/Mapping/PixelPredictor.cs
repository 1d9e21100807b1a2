using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Tools.Mapping;

/// <summary>Applies a model to each pixel of a window by itself.</summary>
/// <param name="stages">These follow it, and decide whether probabilities are needed.</param>
internal sealed class PixelPredictor<TTarget>(
    FittedModel<TTarget> model,
    IReadOnlyList<IMapStage<TTarget>> stages,
    bool keepProbabilities
) : IWindowPredictor<TTarget>
{
    private readonly Predictor<TTarget> predictor = new(model);
    private readonly bool withProbabilities = keepProbabilities || stages.Any(stage => stage.NeedsProbabilities);

    // A stage with a halo hands on a copy of the probabilities, so their planes can be used again.
    private readonly bool reusesPlanes = stages.Any(stage => stage.Halo > 0);

    public Predictions<TTarget> Predict(WindowFeatures features, PlanePool memory, CancellationToken cancellation)
    {
        var window = features.Window;
        var targets = new TTarget[window.Pixels];
        float[][]? probabilities = null;
        if (withProbabilities)
        {
            float[] NewPlane() => reusesPlanes ? memory.Take(window.Pixels) : new float[window.Pixels];
            probabilities = [.. Enumerable.Range(0, model.ClassCount).Select(_ => NewPlane())];
        }

        predictor.Predict(features.Values, .., targets, probabilities, cancellation);
        return new Predictions<TTarget>(window, features, targets, probabilities ?? []);
    }

    public void Dispose() { }
}
