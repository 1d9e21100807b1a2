using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Tools.Mapping;

/// <summary>What one thread needs to map windows with one model or several.</summary>
/// <param name="chains">All of these have the same halo.</param>
internal sealed class MappingWorker<TTarget>(
    FeatureReader reader,
    MapChain<TTarget>[] chains,
    CancellationToken cancellation
) : IDisposable
{
    private readonly PlanePool memory = new();

    /// <summary>Reads a window with the margin that the stages need. The values are valid until the next call.</summary>
    public WindowFeatures Read(Window window)
    {
        var grown = window.Grow(chains[0].Halo);
        return new WindowFeatures(grown, reader.Read(grown));
    }

    public Predictions<TTarget> Predict(WindowFeatures features, int chain = 0) =>
        chains[chain].Predict(features, memory, cancellation);

    public void Dispose()
    {
        Array.ForEach(chains, chain => chain.Dispose());
        reader.Dispose();
    }
}
