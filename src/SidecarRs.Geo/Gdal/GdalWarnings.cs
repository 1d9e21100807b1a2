using System.Runtime.InteropServices;
using System.Text.RegularExpressions;

namespace SidecarRs.Geo.Gdal;

/// <summary>GDAL keeps only its last message, and tells some things in no other way than by a warning.</summary>
internal static unsafe partial class GdalWarnings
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

    /// <summary>Gives the HTTP status with which reading a window fails, which GDAL tells only among its messages for debugging.</summary>
    public static string? StatusOfFailure(Action read)
    {
        const int MostAttempts = 10;

        collected = [];
        using var debugging = new ThreadSetting("CPL_DEBUG", "ON");
        Native.CPLPushErrorHandler(&Collect);
        try
        {
            // A thread that wants the same bytes as another only waits for it, and hears nothing of the reply.
            for (int attempt = 0; attempt < MostAttempts && !collected.Exists(IsRequest); attempt++)
            {
                read();
            }

            return FailedReply().Matches(string.Join('\n', collected)).LastOrDefault()?.Groups[1].Value;
        }
        finally
        {
            Native.CPLPopErrorHandler();
        }
    }

    private static bool IsRequest(string message) => message.Contains("Downloading", StringComparison.Ordinal);

    [GeneratedRegex(@"(?:response_code=|error code: )([45][0-9][0-9])\b")]
    private static partial Regex FailedReply();

    [UnmanagedCallersOnly]
    private static void Collect(int severity, int number, nint message) => collected?.Add(Native.Text(message));
}
