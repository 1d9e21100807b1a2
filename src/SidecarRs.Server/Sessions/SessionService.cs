using Grpc.Core;
using Microsoft.Extensions.Hosting;
using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Legends;
using SidecarRs.Server.Protocol;
using SidecarRs.Server.Serving;
using SidecarRs.Server.Storage;
using SidecarRs.Tools.Live;
using SidecarRs.V1;
using static SidecarRs.Server.Sessions.SessionMessages;

namespace SidecarRs.Server.Sessions;

/// <summary>Its calls do not wait in the jobs' queue: someone is watching, and each session runs only one.</summary>
internal sealed class SessionService(
    ServerSettings settings,
    Accounts accounts,
    SessionStore sessions,
    IHostApplicationLifetime lifetime
) : V1.SessionService.SessionServiceBase
{
    public override async Task<OpenSessionResponse> OpenSession(OpenSessionRequest request, ServerCallContext context)
    {
        string client = CallGuard.ClientOf(context);
        var lease = request.Workspace.Length > 0 ? accounts[client].Lease(request.Workspace) : null;
        try
        {
            var paths = new ClientPaths(settings, lease?.Workspace);
            var arguments = paths.ToRequest("OpenSession", request.Arguments, isOutput: _ => false);
            using var stop = Stopping(context);
            var session = await sessions.Open(
                client,
                () => paths.Presenting(() => new LiveSession(arguments, stop.Token)),
                stop.Token
            );
            return new OpenSessionResponse
            {
                Recipe = session.Recipe,
                Composites = { session.Composites.Select(ToMessage) },
                Dates = { session.Dates },
                Bands = { session.BandNames },
                Colourings = { session.Colourings },
                Warnings = { session.Warnings.Select(paths.Present) },
                Session = sessions.Add(client, new HeldSession(session, lease)),
            };
        }
        catch
        {
            lease?.Dispose();
            throw;
        }
    }

    public override Task<CloseSessionResponse> CloseSession(CloseSessionRequest request, ServerCallContext context)
    {
        sessions.Close(CallGuard.ClientOf(context), request.Session);
        return Task.FromResult(new CloseSessionResponse());
    }

    public override Task<UpdateSamplesResponse> UpdateSamples(
        UpdateSamplesRequest request,
        ServerCallContext context
    ) => Run(request.Session, context, (session, _) =>
        {
            session.Update(request.Samples.Select(ChangeOf));
            return new UpdateSamplesResponse();
        });

    public override Task<PreviewMapResponse> PreviewMap(PreviewMapRequest request, ServerCallContext context) =>
        Run(request.Session, context, (session, cancellation) =>
        {
            var (picture, classes) = session.PreviewMap(ExtentOf(request.View), cancellation);
            return new PreviewMapResponse { Picture = ToMessage(picture), Classes = { classes } };
        });

    public override Task<JudgeSamplesResponse> JudgeSamples(JudgeSamplesRequest request, ServerCallContext context) =>
        Run(request.Session, context, (session, cancellation) =>
            new JudgeSamplesResponse { Json = session.Validate(cancellation) }
        );

    public override Task<SuggestPlacesResponse> SuggestPlaces(
        SuggestPlacesRequest request,
        ServerCallContext context
    ) => Run(request.Session, context, (session, cancellation) =>
        {
            var response = new SuggestPlacesResponse();
            foreach (var (x, y, reason) in session.SuggestPlaces(int.CreateSaturating(request.Count), cancellation))
            {
                response.Places.Add(new SuggestedPlace { Point = ToMessage((x, y)), Reason = reason });
            }

            return response;
        });

    public override Task<GrowRegionResponse> GrowRegion(GrowRegionRequest request, ServerCallContext context) =>
        Run(request.Session, context, (session, cancellation) =>
        {
            double tolerance = request.Tolerance == 0 ? 1 : request.Tolerance;
            var (wkt, pixels) = session.GrowRegion(PlaceOf(request.Point), tolerance, cancellation);
            return new GrowRegionResponse { Wkt = wkt, Pixels = (uint)pixels };
        });

    public override Task<PreviewComponentsResponse> PreviewComponents(
        PreviewComponentsRequest request,
        ServerCallContext context
    ) => Run(request.Session, context, (session, cancellation) =>
        {
            var picture = session.PreviewComponents(ExtentOf(request.View), cancellation);
            return new PreviewComponentsResponse { Picture = ToMessage(picture) };
        });

    public override Task<PreviewTargetResponse> PreviewTarget(
        PreviewTargetRequest request,
        ServerCallContext context
    ) => Run(request.Session, context, (session, cancellation) =>
        {
            (double, double)[] points = [.. request.Points.Select(PlaceOf)];
            var (picture, low, high, target) = session.PreviewTarget(
                ExtentOf(request.View),
                points,
                request.Spectrum,
                request.Method,
                cancellation
            );
            return new PreviewTargetResponse
            {
                Picture = ToMessage(picture),
                Low = low,
                High = high,
                Json = target,
            };
        });

    public override Task<PreviewColoursResponse> PreviewColours(
        PreviewColoursRequest request,
        ServerCallContext context
    ) => Run(request.Session, context, (session, cancellation) =>
        {
            int step = int.CreateSaturating(request.Step);
            var picture = session.PreviewColours(ExtentOf(request.View), request.Colouring, step, cancellation);
            return new PreviewColoursResponse { Picture = ToMessage(picture) };
        });

    public override Task<GetProfileResponse> GetProfile(GetProfileRequest request, ServerCallContext context) =>
        Run(request.Session, context, (session, cancellation) =>
            new GetProfileResponse { Json = session.Profile(PlaceOf(request.Point), cancellation) }
        );

    public override Task<ScatterSamplesResponse> ScatterSamples(
        ScatterSamplesRequest request,
        ServerCallContext context
    ) =>
        Run(request.Session, context, (session, cancellation) =>
            new ScatterSamplesResponse { Json = session.Scatter(request.X, request.Y, cancellation) }
        );

    public override Task<ListSpectraResponse> ListSpectra(ListSpectraRequest request, ServerCallContext context) =>
        Run(request.Session, context, (session, cancellation) =>
            new ListSpectraResponse { Json = session.ListSpectra(cancellation) }
        );

    public override Task<SuggestColourResponse> SuggestColour(SuggestColourRequest request, ServerCallContext context)
    {
        var taken = request.Taken.Select(Colour.Parse).OfType<Colour>();
        return Task.FromResult(new SuggestColourResponse { Colour = $"{Palette.For([request.ClassName], taken)[0]}" });
    }

    private async Task<T> Run<T>(string id, ServerCallContext context, Func<LiveSession, CancellationToken, T> work)
    {
        var held = sessions.Find(CallGuard.ClientOf(context), id);
        var paths = new ClientPaths(settings, held.Workspace);
        using var stop = Stopping(context);
        return await held.Run(
            (session, cancellation) => paths.Presenting(() => work(session, cancellation)),
            stop.Token
        );
    }

    private CancellationTokenSource Stopping(ServerCallContext context) =>
        CancellationTokenSource.CreateLinkedTokenSource(context.CancellationToken, lifetime.ApplicationStopping);
}
