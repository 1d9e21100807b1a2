using Grpc.Core;
using Microsoft.Extensions.Hosting;
using SidecarRs.V1;

namespace SidecarRs.Server.Serving;

internal sealed class SidecarService(Workspaces workspaces, IHostApplicationLifetime lifetime) : V1.SidecarService.SidecarServiceBase
{
    private const uint ApiRevision = 1;

    public override Task<HandshakeResponse> Handshake(HandshakeRequest request, ServerCallContext context) => request.ApiRevision <= ApiRevision
        ? Task.FromResult(new HandshakeResponse { Version = ToolCatalogue.Version, ApiRevision = ApiRevision })
        : throw new RpcException(new Status(StatusCode.FailedPrecondition, $"The sidecar, version {ToolCatalogue.Version}, is older than this client needs; update the sidecar."));

    public override Task<ListToolsResponse> ListTools(ListToolsRequest request, ServerCallContext context) =>
        Task.FromResult(new ListToolsResponse { Catalogue = ToolCatalogue.Describe() });

    public override async Task Run(RunRequest request, IServerStreamWriter<RunResponse> responseStream, ServerCallContext context)
    {
        using var lease = request.Workspace.Length > 0 ? workspaces.Lease(request.Workspace) : null;
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(context.CancellationToken, lifetime.ApplicationStopping);
        string Resolve(string parameter, string path) => Path.IsPathFullyQualified(path) ? path
            : lease?.Workspace.PathOf(parameter, path) ?? throw new InputException(parameter, $"'{path}' is a relative path; give an absolute one, or upload the file to a workspace.");
        string Present(string text) => lease?.Workspace.Relative(text) ?? text;

        var arguments = request.Arguments.SelectMany(argument => argument.Values, (argument, value) => (argument.Name, Value: value)).ToLookup(argument => argument.Name, argument => argument.Value);
        var events = new EventRelay(responseStream);
        var job = Task.Factory.StartNew(
            () => ToolRunner.Run(new ToolRequest(request.Tool, arguments, Resolve), events, Present, stop.Token), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        try
        {
            await events.RelayUntil(job);
        }
        finally
        {
            // However the call ends, the job must have let go of its files before the workspace may be deleted.
            await stop.CancelAsync();
            await Task.WhenAny(job);
        }

        var outcome = await job;
        var outputs = outcome.Outputs.Select(output => new Output { Parameter = output.Parameter, Files = { output.Files } });
        await responseStream.WriteAsync(new RunResponse { Result = new RunResult { Json = outcome.Json, Outputs = { outputs } } }, context.CancellationToken);
    }

    public override Task<CreateWorkspaceResponse> CreateWorkspace(CreateWorkspaceRequest request, ServerCallContext context) =>
        Task.FromResult(new CreateWorkspaceResponse { Workspace = workspaces.Create() });

    public override Task<DeleteWorkspaceResponse> DeleteWorkspace(DeleteWorkspaceRequest request, ServerCallContext context)
    {
        workspaces.Delete(request.Workspace);
        return Task.FromResult(new DeleteWorkspaceResponse());
    }

    public override Task<UploadResponse> Upload(UploadRequest request, ServerCallContext context)
    {
        using var lease = workspaces.Lease(request.Workspace);
        return Task.FromResult(new UploadResponse { Size = (ulong)FileTransfer.Append(lease.Workspace.PathOf("name", request.Name), request.Chunk ?? new Chunk()) });
    }

    public override async Task Download(DownloadRequest request, IServerStreamWriter<DownloadResponse> responseStream, ServerCallContext context)
    {
        using var lease = workspaces.Lease(request.Workspace);
        foreach (var piece in FileTransfer.Read(lease.Workspace.PathOf("name", request.Name)))
        {
            await responseStream.WriteAsync(piece, context.CancellationToken);
        }
    }
}
