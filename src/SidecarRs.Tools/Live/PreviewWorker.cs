using SidecarRs.Methods.Classifiers;
using SidecarRs.Methods.Context;
using SidecarRs.Methods.Numerics;
using SidecarRs.Tools.Mapping;

namespace SidecarRs.Tools.Live;

/// <summary>Classifies and smooths held tiles. For one thread.</summary>
internal sealed class PreviewWorker(Classifier classifier, Smoothing smoothing)
{
    private readonly WindowClassifier stages = new(
        classifier,
        [new SmoothingStage(smoothing)],
        keepProbabilities: true
    );
    private readonly PlanePool memory = new();

    public Predictions Classify(WindowFeatures features, Job job) =>
        stages.Classify(features, memory, job.Cancellation);
}
