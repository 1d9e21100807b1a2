using System.CommandLine;
using System.Net;
using SidecarRs.Geo.Files;
using SidecarRs.Server.Hosting;
using SidecarRs.Server.Protocol;

namespace SidecarRs.Server.CommandLine;

internal static class ServeCommand
{
    private const double BytesPerGigabyte = 1e9;

    private const int ShortestSharedToken = 16;

    private static readonly Option<string> Listen = new("--listen")
    {
        Description = "Port 0 takes a free one. Beyond loopback, TLS and a token are required.",
        HelpName = "HOST:PORT",
        DefaultValueFactory = _ => "127.0.0.1:50051",
    };
    private static readonly Option<string> Certificate = new("--certificate")
    {
        Description = "The TLS certificate, followed by its chain.",
        HelpName = "PEM",
    };
    private static readonly Option<string> Key = new("--key")
    {
        Description = "Its private key, if that is a separate file.",
        HelpName = "PEM",
    };
    private static readonly Option<string> Tokens = new("--tokens")
    {
        Description = $"A line per client: its name and its token. In place of {Credentials.TokenVariable}.",
        HelpName = "FILE",
    };
    private static readonly Option<string[]> Share = new("--share")
    {
        Description = "Folders that every client may read.",
        HelpName = "FOLDER...",
        AllowMultipleArgumentsPerToken = true,
    };
    private static readonly Option<string> Storage = new("--workspaces")
    {
        Description = "Where uploads and results are kept. By default the temporary folder.",
        HelpName = "FOLDER",
    };
    private static readonly Option<double> Quota = new("--quota")
    {
        Description = "How much each client may keep there.",
        HelpName = "GB",
        DefaultValueFactory = _ => 200,
    };
    private static readonly Option<double> Expiry = new("--expiry")
    {
        Description = "Unused workspaces and uploads are deleted after this.",
        HelpName = "HOURS",
        DefaultValueFactory = _ => 24,
    };
    private static readonly Option<int?> Jobs = new("--jobs")
    {
        Description = "How many jobs run at once. By default 2 on a shared server, otherwise 16.",
        HelpName = "COUNT",
    };
    private static readonly Option<double?> Memory = new("--memory")
    {
        Description =
            "A job that needs more than the server then has left fails. By default half of the machine's on a shared server, otherwise no limit.",
        HelpName = "GB",
    };

    private static readonly Option<int> Queue = new("--queue")
    {
        Description = "How many more may wait; further ones are told that the server is busy.",
        HelpName = "COUNT",
        DefaultValueFactory = _ => 64,
    };
    private static readonly Option<bool> FollowParent = new("--exit-with-stdin")
    {
        Description =
            "Stops when standard input closes, so that the server cannot outlive the program that started it.",
    };

    public static Command Create()
    {
        var command = new Command(
            "serve",
            $"Serves the tools over gRPC, to clients that send the token in {Credentials.TokenVariable}. With a certificate, tokens or shared folders, clients reach only their uploads and those folders."
        )
        {
            Listen,
            Certificate,
            Key,
            Tokens,
            Share,
            Storage,
            Quota,
            Expiry,
            Jobs,
            Memory,
            Queue,
            FollowParent,
        };
        command.SetAction(parsed =>
        {
            SidecarHost.Run(ReadSettings(parsed), parsed.GetValue(FollowParent));
            return ExitStatus.Success;
        });
        return command;
    }

    private static ServerSettings ReadSettings(ParseResult parsed)
    {
        var address = ParseAddress(parsed.GetRequiredValue(Listen));
        string? certificate = parsed.GetValue(Certificate);
        string? tokenFile = parsed.GetValue(Tokens);
        string[] folders = parsed.GetValue(Share) ?? [];
        bool isShared = certificate is not null || tokenFile is not null || folders.Length > 0;

        var tokens = tokenFile is null ? Credentials.TokenFromEnvironment() : Credentials.ReadTokens(tokenFile);
        if (!IPAddress.IsLoopback(address.Address))
        {
            DemandProtection(certificate, tokens);
        }

        string storage = Existing("workspaces", parsed.GetValue(Storage) ?? Path.GetTempPath());
        RefuseToShare(storage, folders);
        return new ServerSettings(
            address,
            tokens ?? Credentials.InventToken(),
            certificate is null ? null : Credentials.ReadCertificates(certificate, parsed.GetValue(Key)),
            isShared ? Array.ConvertAll(folders, folder => Existing("share", folder)) : null,
            storage,
            Quota: (long)(Between(Quota, parsed.GetValue(Quota), 1e-6, 1e9) * BytesPerGigabyte),
            Expiry: TimeSpan.FromHours(Between(Expiry, parsed.GetValue(Expiry), 1e-4, 1e5)),
            Jobs: (int)Between(Jobs, parsed.GetValue(Jobs) ?? (isShared ? 2 : 16), 1, 1024),
            Queue: (int)Between(Queue, parsed.GetValue(Queue), 0, 100_000)
        )
        {
            MemoryLimit = ReadMemoryLimit(parsed, isShared),
        };
    }

    private static long? ReadMemoryLimit(ParseResult parsed, bool isShared)
    {
        if (parsed.GetValue(Memory) is double gigabytes)
        {
            return (long)(Between(Memory, gigabytes, 0.1, 1e5) * BytesPerGigabyte);
        }

        // The operator may have set .NET's own limit, which then stands.
        bool hasLimit = Environment.GetEnvironmentVariable("DOTNET_GCHeapHardLimit") is not null;
        return isShared && !hasLimit ? GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2 : null;
    }

    private static void DemandProtection(string? certificate, Dictionary<string, string>? tokens)
    {
        if (certificate is null)
        {
            throw new InputException(
                "listen",
                "other machines could reach this address, and there is no TLS to protect tokens and data; give --certificate and --key, or listen on 127.0.0.1."
            );
        }

        if (tokens is null || tokens.Values.Any(token => token.Length < ShortestSharedToken))
        {
            throw new InputException(
                "listen",
                $"other machines could reach this address, so tokens of {ShortestSharedToken} or more characters are needed; give --tokens, or set {Credentials.TokenVariable}."
            );
        }
    }

    private static void RefuseToShare(string storage, string[] sharedFolders)
    {
        foreach (string folder in sharedFolders)
        {
            if (new Confinement([folder]).Allows(storage))
            {
                throw new InputException(
                    "share",
                    $"'{folder}' holds the workspaces, so clients could read each other's files; give another folder with --workspaces."
                );
            }
        }
    }

    private static double Between(Option option, double value, double lowest, double highest) =>
        value >= lowest && value <= highest
            ? value
            : throw new InputException(
                option.Name[2..],
                $"{value} is out of range; give a number from {lowest} to {highest}."
            );

    private static string Existing(string parameter, string folder) =>
        Directory.Exists(folder)
            ? Path.GetFullPath(folder)
            : throw new InputException(parameter, $"the folder '{folder}' does not exist; check the path.");

    private static IPEndPoint ParseAddress(string text)
    {
        string numeric = text.Replace("localhost", "127.0.0.1", StringComparison.OrdinalIgnoreCase);
        if (!text.Contains(':') || !IPEndPoint.TryParse(numeric, out var address))
        {
            throw new InputException(
                "listen",
                $"'{text}' is not an address with a port; give one such as 127.0.0.1:50051."
            );
        }

        return address;
    }
}
