using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Tools.Mapping;

/// <summary>The first step of mapping, which takes a window's features and gives planes of predictions. It serves one thread.</summary>
internal interface IWindowPredictor<TTarget> : IDisposable
{
    /// <param name="memory">This is the thread's own, for planes that are not handed on.</param>
    Predictions<TTarget> Predict(WindowFeatures features, PlanePool memory, CancellationToken cancellation);
}

/// <summary>One step between a model's predictions and the finished map. Any number of threads can share it.</summary>
internal interface IMapStage<TTarget>
{
    /// <summary>How far it looks around a pixel. Its result is smaller than its input by this much on every side.</summary>
    int Halo { get; }

    bool NeedsProbabilities { get; }

    /// <param name="memory">This is the thread's own, for planes that are not handed on.</param>
    Predictions<TTarget> Apply(Predictions<TTarget> predictions, PlanePool memory, CancellationToken cancellation);
}

/// <summary>Leads from features to a map: first the predictor, then each stage in turn. It serves one thread.</summary>
internal sealed class MapChain<TTarget>(IWindowPredictor<TTarget> predictor, IReadOnlyList<IMapStage<TTarget>> stages)
    : IDisposable
{
    /// <summary>Predicts each pixel from its own features.</summary>
    public MapChain(FittedModel<TTarget> model, IReadOnlyList<IMapStage<TTarget>> stages, bool keepProbabilities)
        : this(new PixelPredictor<TTarget>(model, stages, keepProbabilities), stages) { }

    /// <summary>How many pixels around a window the stages need.</summary>
    public int Halo { get; } = stages.Sum(stage => stage.Halo);

    /// <summary>The result is smaller than the features' window by the halo.</summary>
    public Predictions<TTarget> Predict(WindowFeatures features, PlanePool memory, CancellationToken cancellation)
    {
        memory.BeginTile(features.Window.Pixels);
        var predictions = predictor.Predict(features, memory, cancellation);
        foreach (var stage in stages)
        {
            predictions = stage.Apply(predictions, memory, cancellation);
        }

        return predictions;
    }

    public void Dispose() => predictor.Dispose();
}
