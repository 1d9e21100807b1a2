using SidecarRs.Geo.Objects;

namespace SidecarRs.Tools.Mapping.ClassMaps;

/// <summary>What one thread needs to work on pixels and their objects together.</summary>
internal sealed record ObjectWorker<TPixels>(TPixels Pixels, IObjectReader Objects) : IDisposable
    where TPixels : IDisposable
{
    public void Dispose()
    {
        Objects.Dispose();
        Pixels.Dispose();
    }
}
