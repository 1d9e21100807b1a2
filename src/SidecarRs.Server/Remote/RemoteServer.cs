using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Google.Protobuf;
using Grpc.Core;
using Grpc.Core.Interceptors;
using Grpc.Net.Client;
using SidecarRs.Geo.Gdal;
using SidecarRs.Server.Protocol;
using SidecarRs.V1;

namespace SidecarRs.Server.Remote;

/// <summary>A workspace on another sidecar, for as long as one job takes.</summary>
internal sealed class RemoteServer : IDisposable
{
    // Later revisions add only what the command line has no use for.
    private const uint NeededRevision = 2;

    private readonly GrpcChannel channel;
    private readonly V1.SidecarService.SidecarServiceClient client;
    private readonly CancellationToken cancellation;
    private readonly string workspace;

    /// <param name="certificate">This certificate is trusted in place of the system's authorities.</param>
    public RemoteServer(string url, string? certificate, string token, CancellationToken cancellation)
    {
        var address = Address(url, certificate is not null);
        var handler = new SocketsHttpHandler
        {
            UseProxy = !address.IsLoopback,
            ConnectTimeout = TimeSpan.FromSeconds(15),
            KeepAlivePingDelay = TimeSpan.FromSeconds(15),
        };
        handler.SslOptions.CertificateChainPolicy = certificate is null ? null : Trusting(certificate);
        channel = GrpcChannel.ForAddress(
            address,
            new GrpcChannelOptions
            {
                HttpHandler = handler,
                DisposeHttpClient = true,
                MaxReceiveMessageSize = null,
            }
        );
        client = new(channel.Intercept(_ => [new("authorization", $"Bearer {token}")]));
        this.cancellation = cancellation;
        client.Handshake(new HandshakeRequest { ApiRevision = NeededRevision }, cancellationToken: cancellation);
        workspace = client.CreateWorkspace(new CreateWorkspaceRequest(), cancellationToken: cancellation).Workspace;
    }

    public void Upload(string path, string name, Job job)
    {
        using var file = File.OpenRead(path);
        var offer = new OfferFileRequest
        {
            Workspace = workspace,
            Name = name,
            Size = (ulong)file.Length,
            Sha256 = ByteString.CopyFrom(SHA256.HashData(file)),
        };
        // The server says how much of the file it has already.
        file.Position = (long)client.OfferFile(offer, cancellationToken: cancellation).Offset;
        while (file.Position < file.Length)
        {
            var request = new UploadRequest
            {
                Workspace = workspace,
                Name = name,
                Chunk = Chunks.ReadNext(file),
            };
            file.Position = (long)client.Upload(request, cancellationToken: cancellation).Size;
            job.Report(file.Position / (double)file.Length);
        }
    }

    public IEnumerable<RunResponse> Run(string tool, IEnumerable<Argument> arguments)
    {
        var request = new RunRequest
        {
            Tool = tool,
            Arguments = { arguments },
            Workspace = workspace,
        };
        return Read(client.Run(request, cancellationToken: cancellation));
    }

    public void Download(string name, Stream target, Job job)
    {
        var request = new DownloadRequest { Workspace = workspace, Name = name };
        foreach (var piece in Read(client.Download(request, cancellationToken: cancellation)))
        {
            Chunks.Verified(piece.Chunk, name).Data.WriteTo(target);
            job.Report(target.Position / Math.Max(1.0, piece.Size));
        }
    }

    public void Dispose()
    {
        try
        {
            client.DeleteWorkspace(
                new DeleteWorkspaceRequest { Workspace = workspace },
                deadline: DateTime.UtcNow.AddSeconds(2)
            );
        }
        catch (RpcException)
        {
            // It expires by itself.
        }

        channel.Dispose();
    }

    private static IEnumerable<T> Read<T>(AsyncServerStreamingCall<T> call)
    {
        using (call)
        {
            foreach (var message in call.ResponseStream.ReadAllAsync().ToBlockingEnumerable())
            {
                yield return message;
            }
        }
    }

    private static Uri Address(string url, bool hasCertificate)
    {
        bool bare = !url.Contains("://", StringComparison.Ordinal);
        bool parses = Uri.TryCreate(bare ? $"https://{url}" : url, UriKind.Absolute, out var address);
        if (!parses || address?.Scheme is not ("http" or "https"))
        {
            throw new InputException(
                "server",
                $"'{url}' is not an address; give one such as https://example.org:50051."
            );
        }

        if (address.Scheme == "http" && !address.IsLoopback)
        {
            throw new InputException(
                "server",
                "the token and the files would travel unencrypted; give an https:// address."
            );
        }

        // A personal server on this computer has no TLS.
        return bare && address.IsLoopback && !hasCertificate ? new Uri($"http://{url}") : address;
    }

    private static X509ChainPolicy Trusting(string certificate)
    {
        var policy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
        };
        var source = new Geo.Files.Source("certificate", certificate);
        try
        {
            policy.CustomTrustStore.ImportFromPem(System.Text.Encoding.ASCII.GetString(source.ReadAllBytes()));
        }
        catch (CryptographicException)
        {
            policy.CustomTrustStore.Clear();
        }

        return policy.CustomTrustStore.Count > 0
            ? policy
            : throw source.Fault($"'{source.Name}' holds no PEM certificate; ask the server's operator for it.");
    }
}
