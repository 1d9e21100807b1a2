using System.Security.Cryptography;
using Grpc.Core;

namespace SidecarRs.Server.Serving;

/// <summary>A client's folder on the server.</summary>
internal sealed record Workspace(string Folder)
{
    private const int LongestNameBytes = 200;

    public string PathOf(string parameter, string name) =>
        name.Length == 0 || name[0] == '.' || name.Any(letter => letter is '/' or '\\' or ':' || char.IsControl(letter)) || System.Text.Encoding.UTF8.GetByteCount(name) > LongestNameBytes
            ? throw new InputException(parameter, $"'{name}' cannot name a file of a workspace; give a short name without folders that does not start with a dot.")
            : Path.Join(Folder, name);

    /// <summary>A path in the workspace as its bare name; any other text as it is.</summary>
    public string Relative(string text) => text.Replace(Folder + Path.DirectorySeparatorChar, "");
}

/// <summary>Keeps a workspace's files in place while a call uses them.</summary>
internal sealed class WorkspaceLease(Workspace workspace, Action release) : IDisposable
{
    public Workspace Workspace => workspace;

    public void Dispose() => release();
}

/// <summary>All workspaces of a server. They are private to its user, and go when it stops.</summary>
internal sealed class Workspaces : IDisposable
{
    private readonly Lock gate = new();
    private readonly Dictionary<string, Workspace> open = [];

    // Being open counts as one use, so the last of the client and its calls removes the folder.
    private readonly Dictionary<Workspace, int> uses = [];

    public string Create()
    {
        string id = RandomNumberGenerator.GetHexString(32, lowercase: true);
        var workspace = new Workspace(Directory.CreateTempSubdirectory("sidecar-rs-").FullName);
        lock (gate)
        {
            (open[id], uses[workspace]) = (workspace, 1);
        }

        return id;
    }

    public WorkspaceLease Lease(string id)
    {
        lock (gate)
        {
            var workspace = open.GetValueOrDefault(id) ?? throw new RpcException(new Status(StatusCode.NotFound, "workspace: the server has none of this id; create a new one."));
            uses[workspace]++;
            return new WorkspaceLease(workspace, () => Release(workspace));
        }
    }

    public void Delete(string id)
    {
        lock (gate)
        {
            if (open.Remove(id, out var workspace))
            {
                Release(workspace);
            }
        }
    }

    public void Dispose() => Array.ForEach([.. open.Keys], Delete);

    private void Release(Workspace workspace)
    {
        lock (gate)
        {
            if (--uses[workspace] == 0 && uses.Remove(workspace) && Directory.Exists(workspace.Folder))
            {
                Directory.Delete(workspace.Folder, recursive: true);
            }
        }
    }
}
