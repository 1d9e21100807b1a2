using SidecarRs.Methods.Classifiers;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Tools.Mapping;

/// <summary>From features to labels: the classifier, then each stage in turn. For one thread.</summary>
internal sealed class WindowClassifier(Classifier classifier, IReadOnlyList<IMapStage> stages, bool keepProbabilities)
{
    private readonly Predictor predictor = new(classifier);
    private readonly bool withProbabilities = keepProbabilities || stages.Any(stage => stage.NeedsProbabilities);

    /// <summary>The result is smaller than the features' window by the stages' halos.</summary>
    public Predictions Classify(WindowFeatures features, PlanePool memory, CancellationToken cancellation)
    {
        memory.BeginTile();
        var predictions = Predict(features, cancellation);
        foreach (var stage in stages)
        {
            predictions = stage.Apply(predictions, memory, cancellation);
        }

        return predictions;
    }

    private Predictions Predict(WindowFeatures features, CancellationToken cancellation)
    {
        var window = features.Window;
        int[] labels = new int[window.Pixels];
        float[][]? probabilities = null;
        if (withProbabilities)
        {
            probabilities = [.. Enumerable.Range(0, classifier.ClassCount).Select(_ => new float[window.Pixels])];
        }

        predictor.Predict(features.Values, .., labels, probabilities, cancellation);
        return new Predictions(window, features, labels, probabilities ?? []);
    }
}
