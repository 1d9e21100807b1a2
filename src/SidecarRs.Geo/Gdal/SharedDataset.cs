using SidecarRs.Geo.Grids;

namespace SidecarRs.Geo.Gdal;

/// <summary>
/// A raster that all threads read together, where a data set for each would decode the same large blocks many times.
/// </summary>
internal abstract class SharedDataset
{
    private static readonly Lock Guard = new();
    private static readonly Dictionary<string, SharedDataset?> ByLocation = [];

    // The list above holds it until the job ends, and so does each open file.
    private int holders = 1;

    public static void Forget()
    {
        lock (Guard)
        {
            foreach (var shared in ByLocation.Values)
            {
                shared?.Release();
            }

            ByLocation.Clear();
        }
    }

    /// <summary>The caller must release what it gets.</summary>
    /// <param name="open">It is called once in a job, and gives null for a raster that needs none.</param>
    public static SharedDataset? Hold(Source source, Func<SharedDataset?> open)
    {
        lock (Guard)
        {
            if (!ByLocation.TryGetValue(source.Location, out var shared))
            {
                shared = open();
                ByLocation[source.Location] = shared;
            }

            if (shared is not null)
            {
                shared.holders++;
            }

            return shared;
        }
    }

    public void Release()
    {
        lock (Guard)
        {
            if (--holders == 0)
            {
                Close();
            }
        }
    }

    /// <returns>GDAL's status.</returns>
    public abstract int Read<T>(ReadOnlySpan<int> bands, Window window, (int Width, int Height) size, Span<T> values)
        where T : unmanaged;

    protected abstract void Close();
}
