using System.Diagnostics;
using Grpc.Core;
using Microsoft.Extensions.Hosting;
using SidecarRs.Server.Protocol;
using SidecarRs.Server.Storage;
using SidecarRs.Tools.Mapping;
using SidecarRs.V1;

namespace SidecarRs.Server.Serving;

internal sealed class SidecarService(
    ServerSettings settings,
    Accounts accounts,
    JobQueue queue,
    ServerLog log,
    IHostApplicationLifetime lifetime
) : V1.SidecarService.SidecarServiceBase
{
    public const uint ApiRevision = 4;

    public override Task<HandshakeResponse> Handshake(HandshakeRequest request, ServerCallContext context)
    {
        if (request.ApiRevision > ApiRevision)
        {
            throw Faults.Status(
                StatusCode.FailedPrecondition,
                $"The sidecar, version {ToolCatalogue.Version}, is older than this client needs; update the sidecar."
            );
        }

        return Task.FromResult(new HandshakeResponse { Version = ToolCatalogue.Version, ApiRevision = ApiRevision });
    }

    public override Task<ListToolsResponse> ListTools(ListToolsRequest request, ServerCallContext context) =>
        Task.FromResult(new ListToolsResponse { Catalogue = ToolCatalogue.Describe() });

    public override async Task Run(
        RunRequest request,
        IServerStreamWriter<RunResponse> responseStream,
        ServerCallContext context
    )
    {
        string tool = ToolCatalogue.Describe(request.Tool).Name;
        var account = AccountOf(context);
        var clock = Stopwatch.StartNew();
        var status = StatusCode.OK;
        try
        {
            using var lease = request.Workspace.Length > 0 ? account.Lease(request.Workspace) : null;
            using var stop = CancellationTokenSource.CreateLinkedTokenSource(
                context.CancellationToken,
                lifetime.ApplicationStopping
            );
            var call = new JobCall(request, account, lease?.Workspace, settings);
            var result = await call.Run(queue, responseStream, stop);
            await responseStream.WriteAsync(new RunResponse { Result = result }, context.CancellationToken);
        }
        catch (Exception failure)
        {
            status = context.CancellationToken.IsCancellationRequested
                ? StatusCode.Cancelled
                : CallGuard.StatusOf(failure).StatusCode;
            throw;
        }
        finally
        {
            string client = CallGuard.ClientOf(context);
            double seconds = Math.Round(clock.Elapsed.TotalSeconds, 3);
            log.Ran(client, tool, status, seconds);
        }
    }

    public override Task<PlanCropResponse> PlanCrop(PlanCropRequest request, ServerCallContext context)
    {
        var box = request.Used
            ?? throw new InputException("used", "it is missing; give the box around the extent and the samples.");
        var response = new PlanCropResponse();
        if (
            CropPlanner.Needed(request.Parameters, new PixelEdges(box.Left, box.Top, box.Right, box.Bottom)) is
            { } needed
        )
        {
            response.Needed = new PixelBox
            {
                Left = needed.Left,
                Top = needed.Top,
                Right = needed.Right,
                Bottom = needed.Bottom,
            };
        }

        return Task.FromResult(response);
    }

    public override Task<CreateWorkspaceResponse> CreateWorkspace(
        CreateWorkspaceRequest request,
        ServerCallContext context
    ) => Task.FromResult(new CreateWorkspaceResponse { Workspace = AccountOf(context).CreateWorkspace() });

    public override Task<DeleteWorkspaceResponse> DeleteWorkspace(
        DeleteWorkspaceRequest request,
        ServerCallContext context
    )
    {
        AccountOf(context).DeleteWorkspace(request.Workspace);
        return Task.FromResult(new DeleteWorkspaceResponse());
    }

    public override Task<OfferFileResponse> OfferFile(OfferFileRequest request, ServerCallContext context)
    {
        // The cap is beyond any quota, and keeps sums of sizes from overflowing.
        long size = (long)Math.Min(request.Size, 1UL << 60);
        string digest = Convert.ToHexStringLower(request.Sha256.Span);
        long received = AccountOf(context).Offer(request.Workspace, UploadName(request.Name), size, digest);
        return Task.FromResult(new OfferFileResponse { Offset = (ulong)received });
    }

    public override Task<UploadResponse> Upload(UploadRequest request, ServerCallContext context)
    {
        string name = UploadName(request.Name);
        var chunk = Chunks.Verified(request.Chunk ?? new Chunk(), name);
        long received = AccountOf(context).Receive(request.Workspace, name, chunk);
        return Task.FromResult(new UploadResponse { Size = (ulong)received });
    }

    public override async Task Download(
        DownloadRequest request,
        IServerStreamWriter<DownloadResponse> responseStream,
        ServerCallContext context
    )
    {
        using var lease = AccountOf(context).Lease(request.Workspace);
        string path = lease.Workspace.PathOf("name", request.Name);
        if (!File.Exists(path))
        {
            throw Faults.Status(
                StatusCode.NotFound,
                $"name: the workspace has no file '{request.Name}'; use a name from the result's outputs."
            );
        }

        using var file = File.OpenRead(path);
        do
        {
            var piece = new DownloadResponse { Chunk = Chunks.ReadNext(file), Size = (ulong)file.Length };
            await responseStream.WriteAsync(piece, context.CancellationToken);
        } while (file.Position < file.Length);
    }

    private Account AccountOf(ServerCallContext context) => accounts[CallGuard.ClientOf(context)];

    // GDAL opens these side files by itself, as rasters, and so past the check on what a raster points at.
    private string UploadName(string name) =>
        settings.Shared is not null && Path.GetExtension(name).ToLowerInvariant() is ".ovr" or ".msk"
            ? throw new InputException(
                "name",
                $"this server takes no separate overview or mask such as '{name}'; give the image a nodata value or an internal mask instead."
            )
            : name;
}
