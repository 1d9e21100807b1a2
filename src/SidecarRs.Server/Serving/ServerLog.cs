using Grpc.Core;
using Microsoft.Extensions.Logging;

namespace SidecarRs.Server.Serving;

/// <summary>What a shared server records, as a JSON object a line. Tokens and arguments are never among it.</summary>
internal sealed partial class ServerLog(ILoggerFactory loggers)
{
    public const string Category = "sidecar-rs";

    private readonly ILogger logger = loggers.CreateLogger(Category);

    [LoggerMessage(1, LogLevel.Information, "Version {Version} serves {Clients} clients on {Address}")]
    public partial void Started(string version, string address, int clients);

    [LoggerMessage(2, LogLevel.Information, "{Client} ran {Tool}: {Status} after {Seconds} s")]
    public partial void Ran(string client, string tool, StatusCode status, double seconds);

    [LoggerMessage(3, LogLevel.Warning, "{Peer} called {Method} without a valid token")]
    public partial void Rejected(string peer, string method);

    [LoggerMessage(4, LogLevel.Error, "{Method} failed")]
    public partial void Failed(string method, Exception fault);

    [LoggerMessage(5, LogLevel.Information, "Stopped")]
    public partial void Stopped();
}
