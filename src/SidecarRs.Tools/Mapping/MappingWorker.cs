using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Tools.Mapping;

/// <summary>What one thread needs to map windows with one classifier or several.</summary>
/// <param name="halo">Of the classifiers' stages.</param>
internal sealed class MappingWorker(
    FeatureReader reader,
    WindowClassifier[] classifiers,
    int halo,
    CancellationToken cancellation
) : IDisposable
{
    private readonly PlanePool memory = new();

    /// <summary>With the margin that the stages need. They are valid until the next call.</summary>
    public WindowFeatures Read(Window window)
    {
        var grown = window.Grow(halo);
        return new WindowFeatures(grown, reader.Read(grown));
    }

    public Predictions Classify(WindowFeatures features, int classifier = 0) =>
        classifiers[classifier].Classify(features, memory, cancellation);

    public void Dispose() => reader.Dispose();
}
