using System.Runtime.InteropServices;

namespace SidecarRs.Geo.Gdal;

/// <summary>GDAL keeps only its last message, and tells some things in no other way than by a warning.</summary>
internal static unsafe class GdalWarnings
{
    [ThreadStatic]
    private static List<string>? collected;

    /// <summary>Collects all that GDAL says while it opens a raster.</summary>
    public static List<string> OfOpening(Source source)
    {
        collected = [];
        Native.CPLPushErrorHandler(&Collect);
        try
        {
            GdalConfinement.Open(source, Native.OpenRaster).Dispose();
            return collected;
        }
        finally
        {
            Native.CPLPopErrorHandler();
        }
    }

    [UnmanagedCallersOnly]
    private static void Collect(int severity, int number, nint message) => collected?.Add(Native.Text(message));
}
