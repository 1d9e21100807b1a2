using System.Security.Cryptography;
using System.Text;
using Grpc.Core;
using Grpc.Core.Interceptors;

namespace SidecarRs.Server.Serving;

/// <summary>Demands the token for every call but the health check, and gives every failure its status.</summary>
internal sealed class CallGuard(string token) : Interceptor
{
    // Status messages travel in a header, which clients cap at 8 kB, and each letter may take nine bytes there.
    private const int LongestMessageBytes = 2400;

    public override async Task<TResponse> UnaryServerHandler<TRequest, TResponse>(TRequest request, ServerCallContext context, UnaryServerMethod<TRequest, TResponse> continuation)
    {
        TResponse? response = null;
        await Guard(context, async () => response = await continuation(request, context));
        return response!;
    }

    public override Task ServerStreamingServerHandler<TRequest, TResponse>(
        TRequest request, IServerStreamWriter<TResponse> responseStream, ServerCallContext context, ServerStreamingServerMethod<TRequest, TResponse> continuation) =>
        Guard(context, () => continuation(request, responseStream, context));

    public override Task DuplexStreamingServerHandler<TRequest, TResponse>(
        IAsyncStreamReader<TRequest> requestStream, IServerStreamWriter<TResponse> responseStream, ServerCallContext context, DuplexStreamingServerMethod<TRequest, TResponse> continuation) =>
        Guard(context, () => continuation(requestStream, responseStream, context));

    private async Task Guard(ServerCallContext context, Func<Task> call)
    {
        byte[] sent = Encoding.UTF8.GetBytes(context.RequestHeaders.GetValue("authorization") ?? "");
        if (!context.Method.StartsWith("/grpc.health.", StringComparison.Ordinal) && !CryptographicOperations.FixedTimeEquals(sent, Encoding.UTF8.GetBytes($"Bearer {token}")))
        {
            throw Failure(StatusCode.Unauthenticated, "token: it is missing or wrong; send the server's SIDECAR_RS_TOKEN as 'authorization: Bearer TOKEN'.");
        }

        try
        {
            await call();
        }
        catch (InputException refusal)
        {
            throw Failure(StatusCode.InvalidArgument, refusal.Message);
        }
        catch (OperationCanceledException)
        {
            throw Failure(StatusCode.Unavailable, "The sidecar was shut down during the call; run the tool again.");
        }
        catch (Exception fault) when (fault is not RpcException && !context.CancellationToken.IsCancellationRequested)
        {
            await Console.Error.WriteLineAsync($"{context.Method}: {fault}");
            throw Failure(StatusCode.Internal, Faults.Describe(fault));
        }
    }

    // The cause is at the start and the remedy at the end, so a long message loses its middle.
    private static RpcException Failure(StatusCode code, string message) => Encoding.UTF8.GetByteCount(message) <= LongestMessageBytes
        ? new RpcException(new Status(code, message))
        : Failure(code, $"{message[..(message.Length * 2 / 5)]} … {message[^(message.Length * 2 / 5)..]}");
}
