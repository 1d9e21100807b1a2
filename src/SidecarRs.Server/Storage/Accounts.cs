using SidecarRs.Geo.Files;
using SidecarRs.Server.Protocol;

namespace SidecarRs.Server.Storage;

/// <summary>Every client's account, in one folder that is private to the server's user and goes when the server stops.</summary>
internal sealed class Accounts : IDisposable
{
    private readonly string root;
    private readonly Dictionary<string, Account> byClient;
    private readonly Timer expiry;

    public Accounts(ServerSettings settings)
    {
        OwnedFolder.RemoveOrphans(settings.Storage);
        root = OwnedFolder.NewPath(settings.Storage);
        byClient = settings.Tokens.Keys.ToDictionary(client => client, _ => new Account(CreateRoot, settings.Quota));
        var period = settings.ExpiryPeriod;
        expiry = new Timer(_ => Expire(DateTime.UtcNow - settings.Expiry), state: null, period, period);
    }

    public Account this[string client] => byClient[client];

    public void Dispose()
    {
        expiry.Dispose();
        OwnedFolder.Remove(root);
    }

    private void Expire(DateTime unusedSince)
    {
        foreach (var account in byClient.Values)
        {
            account.Expire(unusedSince);
        }
    }

    private string CreateRoot()
    {
        OwnedFolder.Create(root);
        return root;
    }
}
