using SidecarRs.Methods.Context;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;
using SidecarRs.Tools.Mapping;
using SidecarRs.Tools.Mapping.ClassMaps;

namespace SidecarRs.Tools.Live;

/// <summary>Classifies and smooths held tiles. It serves one thread.</summary>
internal sealed class PreviewWorker(FittedModel<int> classifier, Smoothing smoothing) : IDisposable
{
    private readonly MapChain<int> chain = new(classifier, [new SmoothingStage(smoothing)], keepProbabilities: true);
    private readonly PlanePool memory = new();

    public Predictions<int> Classify(WindowFeatures features, Job job) =>
        chain.Predict(features, memory, job.Cancellation);

    public void Dispose() => chain.Dispose();
}
