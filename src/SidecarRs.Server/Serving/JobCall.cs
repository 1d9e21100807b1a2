using Grpc.Core;
using SidecarRs.Server.Protocol;
using SidecarRs.Server.Storage;
using SidecarRs.V1;

namespace SidecarRs.Server.Serving;

/// <summary>Handles one call of Run: it translates the client's file names, and waits for its turn.</summary>
internal sealed class JobCall(RunRequest request, Account account, Workspace? workspace, ServerSettings settings)
{
    private readonly ClientPaths paths = new(settings, workspace);

    public async Task<RunResult> Run(
        JobQueue queue,
        IServerStreamWriter<RunResponse> stream,
        CancellationTokenSource stop
    )
    {
        var toolRequest = Translate();
        var events = new EventRelay(stream);
        using var ticket = queue.Join();
        async Task<ToolOutcome> InTurn()
        {
            await ticket.Turn.WaitAsync(stop.Token);
            return await Task.Factory.StartNew(
                () => ToolRunner.Run(toolRequest, events, paths.Present, stop.Token),
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            );
        }

        var job = InTurn();
        try
        {
            await events.RelayUntil(job, ticket, CheckQuota);
            return ToResult(await job);
        }
        catch (InputException refusal)
        {
            throw Faults.Status(StatusCode.InvalidArgument, paths.Present(refusal.Message));
        }
        finally
        {
            // However the call ends, the job must have let go of its files before the workspace may be deleted.
            await stop.CancelAsync();
            await Task.WhenAny(job);
        }
    }

    private static RunResult ToResult(ToolOutcome outcome)
    {
        var result = new RunResult { Json = outcome.Json };
        foreach (var (parameter, files) in outcome.Outputs)
        {
            result.Outputs.Add(new Output { Parameter = parameter, Files = { files } });
        }

        return result;
    }

    private ToolRequest Translate()
    {
        CheckQuota();
        var declared = ToolCatalogue.Describe(request.Tool).Parameters;
        return paths.ToRequest(request.Tool, request.Arguments, name =>
            declared.First(one => one.Name == name).IsOutput
        );
    }

    private void CheckQuota()
    {
        if (workspace is not null)
        {
            account.MakeRoom(0);
        }
    }
}
