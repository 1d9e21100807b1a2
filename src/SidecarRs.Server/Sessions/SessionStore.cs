using System.Security.Cryptography;
using Grpc.Core;
using SidecarRs.Server.Protocol;
using SidecarRs.Tools.Live;

namespace SidecarRs.Server.Sessions;

/// <summary>Every client's sessions. They are few and expire, which bounds their memory. No client can name another's.</summary>
internal sealed class SessionStore : IDisposable
{
    private const int MostPerClient = 4;

    // Memory is dearer than a workspace's disk, and a client can open a session again.
    private static readonly TimeSpan LongestIdleness = TimeSpan.FromHours(1);

    private readonly Lock gate = new();
    private readonly Dictionary<(string Client, string Id), HeldSession> sessions = [];
    private readonly Dictionary<string, SemaphoreSlim> opening;
    private readonly Timer expiry;

    public SessionStore(ServerSettings settings)
    {
        opening = settings.Tokens.Keys.ToDictionary(client => client, _ => new SemaphoreSlim(1));
        var patience = settings.Expiry < LongestIdleness ? settings.Expiry : LongestIdleness;
        expiry = new Timer(
            _ => Expire(DateTime.UtcNow - patience),
            state: null,
            settings.ExpiryPeriod,
            settings.ExpiryPeriod
        );
    }

    public static RpcException NoSuchSession() =>
        Faults.Status(
            StatusCode.NotFound,
            "session: this client has none of this id, or it has expired; open a new one."
        );

    /// <summary>A client's sessions are opened one after another, or those still opening would have no bound.</summary>
    public async Task<LiveSession> Open(string client, Func<LiveSession> open, CancellationToken cancellation)
    {
        await opening[client].WaitAsync(cancellation);
        try
        {
            return await Task.Factory.StartNew(
                open,
                cancellation,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            );
        }
        finally
        {
            opening[client].Release();
        }
    }

    /// <returns>The new session's id.</returns>
    public string Add(string client, HeldSession session)
    {
        lock (gate)
        {
            var own = sessions.Keys.Where(key => key.Client == client).OrderByDescending(key => sessions[key].LastUsed);
            foreach (var (_, surplus) in own.Skip(MostPerClient - 1).ToArray())
            {
                Close(client, surplus);
            }

            string id = RandomNumberGenerator.GetHexString(32, lowercase: true);
            sessions[(client, id)] = session;
            return id;
        }
    }

    public HeldSession Find(string client, string id)
    {
        lock (gate)
        {
            return sessions.GetValueOrDefault((client, id)) ?? throw NoSuchSession();
        }
    }

    public void Close(string client, string id)
    {
        lock (gate)
        {
            if (sessions.Remove((client, id), out var session))
            {
                session.Close();
            }
        }
    }

    public void Dispose() => expiry.Dispose();

    private void Expire(DateTime unusedSince)
    {
        lock (gate)
        {
            foreach (var (client, id) in sessions.Keys.Where(key => sessions[key].LastUsed < unusedSince).ToArray())
            {
                Close(client, id);
            }
        }
    }
}
