namespace SidecarRs.Geo.Gdal;

/// <summary>Changes one of GDAL's settings for this thread, until it is disposed. A value of null changes nothing.</summary>
internal readonly struct ThreadSetting : IDisposable
{
    private readonly string name;

    public ThreadSetting(string name, string? value)
    {
        this.name = name;
        Native.CPLSetThreadLocalConfigOption(name, value);
    }

    public void Dispose() => Native.CPLSetThreadLocalConfigOption(name, value: null);
}
