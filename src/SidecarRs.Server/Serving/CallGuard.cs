using System.Security.Cryptography;
using System.Text;
using Grpc.Core;
using Grpc.Core.Interceptors;
using SidecarRs.Server.Protocol;

namespace SidecarRs.Server.Serving;

/// <summary>Demands the token for every call but the health check, and gives every failure its status.</summary>
internal sealed class CallGuard(ServerSettings settings, ServerLog log) : Interceptor
{
    // Status messages travel in a header, which clients cap at 8 kB, and each letter may take nine bytes there.
    private const int LongestMessageBytes = 2400;

    /// <summary>The name that goes with the call's token.</summary>
    public static string ClientOf(ServerCallContext context) => (string)context.UserState[nameof(ClientOf)];

    public static Status StatusOf(Exception failure) =>
        failure switch
        {
            RpcException known => known.Status,
            InputException => new(StatusCode.InvalidArgument, failure.Message),
            OperationCanceledException => new(
                StatusCode.Unavailable,
                "The sidecar was shut down during the call; run the tool again."
            ),
            _ => new(StatusCode.Internal, Faults.Describe(failure)),
        };

    public override async Task<TResponse> UnaryServerHandler<TRequest, TResponse>(
        TRequest request,
        ServerCallContext context,
        UnaryServerMethod<TRequest, TResponse> continuation
    )
    {
        TResponse? response = null;
        await Guard(context, async () => response = await continuation(request, context));
        return response!;
    }

    public override Task ServerStreamingServerHandler<TRequest, TResponse>(
        TRequest request,
        IServerStreamWriter<TResponse> responseStream,
        ServerCallContext context,
        ServerStreamingServerMethod<TRequest, TResponse> continuation
    ) => Guard(context, () => continuation(request, responseStream, context));

    public override Task DuplexStreamingServerHandler<TRequest, TResponse>(
        IAsyncStreamReader<TRequest> requestStream,
        IServerStreamWriter<TResponse> responseStream,
        ServerCallContext context,
        DuplexStreamingServerMethod<TRequest, TResponse> continuation
    ) => Guard(context, () => continuation(requestStream, responseStream, context));

    private async Task Guard(ServerCallContext context, Func<Task> call)
    {
        string? client = Identify(context.RequestHeaders.GetValue("authorization") ?? "");
        if (client is null && !context.Method.StartsWith("/grpc.health.", StringComparison.Ordinal))
        {
            log.Rejected(context.Peer, context.Method);
            throw Failure(
                StatusCode.Unauthenticated,
                "token: it is missing or wrong; give the one that the server's operator issued (in gRPC, as 'authorization: Bearer TOKEN')."
            );
        }

        context.UserState[nameof(ClientOf)] = client ?? "";
        try
        {
            await call();
        }
        catch (Exception failure) when (!context.CancellationToken.IsCancellationRequested)
        {
            var status = StatusOf(failure);
            if (status.StatusCode == StatusCode.Internal)
            {
                log.Failed(context.Method, failure);
                if (settings.Shared is null)
                {
                    // A personal server keeps no log; the program that started it collects this.
                    await Console.Error.WriteLineAsync($"{context.Method}: {failure}");
                }
            }

            throw Failure(status.StatusCode, status.Detail);
        }
    }

    /// <summary>Every token is compared in full, so that the time taken betrays none.</summary>
    private string? Identify(string authorization)
    {
        byte[] sent = Encoding.UTF8.GetBytes(authorization);
        string? identified = null;
        foreach (var (client, token) in settings.Tokens)
        {
            if (CryptographicOperations.FixedTimeEquals(sent, Encoding.UTF8.GetBytes($"Bearer {token}")))
            {
                identified = client;
            }
        }

        return identified;
    }

    private static RpcException Failure(StatusCode code, string message)
    {
        // The cause is at the start and the remedy at the end, so a long message loses its middle.
        while (Encoding.UTF8.GetByteCount(message) > LongestMessageBytes)
        {
            int kept = message.Length * 2 / 5;
            message = $"{message[..kept]} … {message[^kept..]}";
        }

        return Faults.Status(code, message);
    }
}
