using Grpc.Core;
using SidecarRs.Geo.Files;
using SidecarRs.Server.Storage;
using SidecarRs.V1;

namespace SidecarRs.Server.Serving;

/// <summary>One call of Run: from the client's file names to paths and back, with the wait for its turn.</summary>
internal sealed class JobCall(RunRequest request, Account account, Workspace? workspace, ServerSettings settings)
{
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
                () => ToolRunner.Run(toolRequest, events, Present, stop.Token),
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
            throw Faults.Status(StatusCode.InvalidArgument, Present(refusal.Message));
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
        var arguments = request
            .Arguments.SelectMany(argument => argument.Values, (argument, value) => (argument.Name, Value: value))
            .ToLookup(argument => argument.Name, argument => argument.Value);
        var toolRequest = new ToolRequest(request.Tool, arguments, Resolve);
        if (settings.Shared is not { } shared)
        {
            return toolRequest;
        }

        string[] readable = workspace is null ? shared : [.. shared, workspace.Folder];
        return toolRequest with { Confinement = new Confinement(readable), MostThreads = Environment.ProcessorCount };
    }

    private void CheckQuota()
    {
        if (workspace is not null)
        {
            account.MakeRoom(0);
        }
    }

    private string Resolve(string parameter, string path)
    {
        // A shared server writes into workspaces alone.
        var declared = ToolCatalogue.Describe(request.Tool).Parameters.First(one => one.Name == parameter);
        bool mustBeInWorkspace = settings.Shared is not null && declared.IsOutput;

        // A personal server reads URLs and GDAL's other sources, as its user may.
        bool isForGdal = settings.Shared is null && !declared.IsOutput && !new Source(parameter, path).IsPlainPath;
        if (isForGdal || (Path.IsPathFullyQualified(path) && !mustBeInWorkspace))
        {
            return path;
        }

        if (workspace is null)
        {
            throw new InputException(
                parameter,
                $"'{path}' needs a workspace; create one, and name its files without a folder."
            );
        }

        return workspace.PathOf(parameter, path);
    }

    private string Present(string text) => workspace?.Relative(text) ?? text;
}
