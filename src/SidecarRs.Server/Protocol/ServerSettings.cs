using System.Net;
using System.Security.Cryptography.X509Certificates;

namespace SidecarRs.Server.Protocol;

/// <param name="Tokens">Each token is stored under the name of its client.</param>
/// <param name="Certificates">The server's own, with its key, and then its chain; null for no TLS.</param>
/// <param name="Shared">The folders that clients may read; null for a personal server, whose client acts as the server's user.</param>
/// <param name="Storage">Where the workspaces' folder is made.</param>
/// <param name="Quota">Bytes per client.</param>
/// <param name="Expiry">How long an unused workspace, upload or session is kept.</param>
internal sealed record ServerSettings(
    IPEndPoint Address,
    IReadOnlyDictionary<string, string> Tokens,
    X509Certificate2[]? Certificates,
    string[]? Shared,
    string Storage,
    long Quota,
    TimeSpan Expiry,
    int Jobs,
    int Queue
)
{
    /// <summary>All jobs together may take so many bytes. Beyond that, the job that asks for more fails, and the server goes on.</summary>
    public long? MemoryLimit { get; init; }

    /// <summary>How often to look for what has expired.</summary>
    public TimeSpan ExpiryPeriod => TimeSpan.FromSeconds(Math.Min(60, Expiry.TotalSeconds / 2));
}
