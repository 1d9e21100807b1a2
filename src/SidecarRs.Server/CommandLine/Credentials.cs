using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using SidecarRs.Geo.Files;
using SidecarRs.Geo.Gdal;

namespace SidecarRs.Server.CommandLine;

/// <summary>Reads tokens, which come by the name of their client, and certificates.</summary>
internal static class Credentials
{
    public const string TokenVariable = "SIDECAR_RS_TOKEN";

    private const string OnlyClient = "client";

    /// <summary>The client's token is empty if the variable is not set.</summary>
    public static string OwnToken => Environment.GetEnvironmentVariable(TokenVariable)?.Trim() ?? "";

    public static Dictionary<string, string>? TokenFromEnvironment() =>
        OwnToken.Length > 0 ? new() { [OnlyClient] = OwnToken } : null;

    public static Dictionary<string, string> InventToken()
    {
        string token = RandomNumberGenerator.GetHexString(48, lowercase: true);
        Console.Error.WriteLine($"{TokenVariable} is not set, so clients must send this token: {token}");
        return new() { [OnlyClient] = token };
    }

    public static Dictionary<string, string> ReadTokens(string path)
    {
        var malformed = new InputException(
            "tokens",
            $"'{path}' is empty, repeats a name or token, or has a line of another form; write a line per client, with its name, a space and its token."
        );
        string text = Encoding.UTF8.GetString(new Source("tokens", path).ReadAllBytes()).TrimStart('\uFEFF');
        var tokens = new Dictionary<string, string>();
        var seen = new HashSet<string>();
        foreach (string line in text.Split('\n'))
        {
            string[] words = line.Split([' ', '\t', '\r'], StringSplitOptions.RemoveEmptyEntries);
            if (words.Length == 0 || words[0].StartsWith('#'))
            {
                continue;
            }

            if (words is not [var client, var token] || !seen.Add(client) || !seen.Add(token))
            {
                throw malformed;
            }

            tokens[client] = token;
        }

        return tokens.Count > 0 ? tokens : throw malformed;
    }

    /// <returns>The server's own certificate, with its key, and then its chain.</returns>
    public static X509Certificate2[] ReadCertificates(string path, string? key)
    {
        try
        {
            var chain = new X509Certificate2Collection();
            chain.ImportFromPemFile(path);

            // Windows cannot serve TLS with a key that came straight from PEM.
            using var fromPem = X509Certificate2.CreateFromPemFile(path, key);
            var own = X509CertificateLoader.LoadPkcs12(fromPem.Export(X509ContentType.Pkcs12), password: null);
            return [own, .. chain.Skip(1)];
        }
        catch (Exception failure)
            when (failure is CryptographicException or IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                "certificate",
                $"it cannot be used ({failure.Message.TrimEnd('.')}); give a PEM certificate, and its unencrypted key with --key."
            );
        }
    }
}
