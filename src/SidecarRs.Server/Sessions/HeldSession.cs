using Grpc.Core;
using SidecarRs.Server.Protocol;
using SidecarRs.Server.Storage;
using SidecarRs.Tools.Live;

namespace SidecarRs.Server.Sessions;

/// <summary>A session with the files that it reads. It serves one call at a time, and a new call ends the one before.</summary>
internal sealed class HeldSession(LiveSession session, WorkspaceLease? lease)
{
    private readonly Lock gate = new();
    private (Task Work, CancellationTokenSource Stop)? latest;
    private bool isClosed;

    public Workspace? Workspace => lease?.Workspace;

    public DateTime LastUsed { get; private set; } = DateTime.UtcNow;

    public async Task<T> Run<T>(Func<LiveSession, CancellationToken, T> work, CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        Task<T> running;
        lock (gate)
        {
            if (isClosed)
            {
                throw SessionStore.NoSuchSession();
            }

            LastUsed = DateTime.UtcNow;
            running = AfterTheLatest(() => work(session, stop.Token));
            latest = (running, stop);
        }

        try
        {
            return await running;
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw Faults.Status(StatusCode.Aborted, "A later call on the session has ended this one.");
        }
        finally
        {
            lock (gate)
            {
                latest = latest?.Work == running ? null : latest;
            }
        }
    }

    /// <summary>Its files are let go of once nothing reads them.</summary>
    public void Close()
    {
        lock (gate)
        {
            isClosed = true;
            _ = AfterTheLatest(() =>
            {
                lease?.Dispose();
                return true;
            });
        }
    }

    private Task<T> AfterTheLatest<T>(Func<T> work)
    {
        latest?.Stop.Cancel();
        var earlier = latest?.Work ?? Task.CompletedTask;
        return earlier.ContinueWith(
            _ => work(),
            CancellationToken.None,
            TaskContinuationOptions.LongRunning,
            TaskScheduler.Default
        );
    }
}
