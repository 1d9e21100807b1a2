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
        memory.BeginTile(features.Window.Pixels);
        var predictions = Predict(features, memory, cancellation);
        foreach (var stage in stages)
        {
            predictions = stage.Apply(predictions, memory, cancellation);
        }

        return predictions;
    }

    private Predictions Predict(WindowFeatures features, PlanePool memory, CancellationToken cancellation)
    {
        var window = features.Window;
        int[] labels = new int[window.Pixels];
        float[][]? probabilities = null;
        if (withProbabilities)
        {
            // A stage with a halo hands on a copy, so these can then be used again.
            bool areCopied = stages.Any(stage => stage.Halo > 0);
            float[] NewPlane() => areCopied ? memory.Take(window.Pixels) : new float[window.Pixels];
            probabilities = [.. Enumerable.Range(0, classifier.ClassCount).Select(_ => NewPlane())];
        }

        predictor.Predict(features.Values, .., labels, probabilities, cancellation);
        return new Predictions(window, features, labels, probabilities ?? []);
    }
}
