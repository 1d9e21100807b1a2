using System.CommandLine;
using System.Net;
using System.Security.Cryptography;
using SidecarRs.Server.Serving;

namespace SidecarRs.Server.CommandLine;

internal static class ServeCommand
{
    private const string TokenVariable = "SIDECAR_RS_TOKEN";

    public static Command Create()
    {
        var listen = new Option<string>("--listen") { Description = "A loopback address; port 0 takes a free one.", HelpName = "HOST:PORT", DefaultValueFactory = _ => "127.0.0.1:50051" };
        var followParent = new Option<bool>("--exit-with-stdin") { Description = "Stops when standard input closes, so that the server cannot outlive the program that started it." };
        var command = new Command("serve", $"Serves the tools over gRPC, to clients that send the token in {TokenVariable}.") { listen, followParent };
        command.SetAction(parsed =>
        {
            var address = ParseAddress(parsed.GetRequiredValue(listen));
            string? token = Environment.GetEnvironmentVariable(TokenVariable);
            if (string.IsNullOrWhiteSpace(token))
            {
                token = RandomNumberGenerator.GetHexString(48, lowercase: true);
                Console.Error.WriteLine($"{TokenVariable} is not set, so clients must send this token: {token}");
            }

            SidecarHost.Run(address, token.Trim(), parsed.GetValue(followParent));
            return ExitStatus.Success;
        });
        return command;
    }

    private static IPEndPoint ParseAddress(string text) =>
        !text.Contains(':') || !IPEndPoint.TryParse(text.Replace("localhost", "127.0.0.1", StringComparison.OrdinalIgnoreCase), out var address)
            ? throw new InputException("listen", $"'{text}' is not an address with a port; give one such as 127.0.0.1:50051.")
            : IPAddress.IsLoopback(address.Address) ? address
            : throw new InputException("listen", "other machines could reach this address, and the server has no TLS to protect its token; listen on 127.0.0.1 and connect through an SSH tunnel.");
}
