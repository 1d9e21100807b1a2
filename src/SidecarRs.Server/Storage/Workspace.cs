namespace SidecarRs.Server.Storage;

/// <summary>A folder for the files of a client's jobs.</summary>
internal sealed class Workspace(string folder)
{
    private const int LongestNameBytes = 200;

    public string Folder => folder;

    /// <summary>The files that stand for an upload in the account, complete or not, are stored by name.</summary>
    public Dictionary<string, StoredUpload> Offered { get; } = [];

    /// <summary>Being open counts as one, so the last of the client and its calls removes the folder.</summary>
    public int Uses { get; set; } = 1;

    public DateTime LastUsed { get; set; } = DateTime.UtcNow;

    /// <summary>Refuses a name that could lead out of the folder.</summary>
    public string PathOf(string parameter, string name)
    {
        // Windows drops a final dot or space, and GDAL reads a name with angle brackets as a description of other files.
        bool hasBadEnd = name is [] or ['.', ..] or [.., '.' or ' '];
        bool hasBadLetter = name.Any(letter => letter is '/' or '\\' or ':' or '<' or '>' || char.IsControl(letter));
        if (hasBadEnd || hasBadLetter || System.Text.Encoding.UTF8.GetByteCount(name) > LongestNameBytes)
        {
            throw new InputException(
                parameter,
                $"'{name}' cannot name a file of a workspace; give a short name without folders that does not start with a dot."
            );
        }

        return Path.Join(Folder, name);
    }

    /// <summary>A path in the workspace as its bare name; any other text as it is.</summary>
    public string Relative(string text) => text.Replace(Folder + Path.DirectorySeparatorChar, "");
}

/// <summary>Keeps a workspace's files in place while a call uses them.</summary>
internal sealed class WorkspaceLease(Workspace workspace, Action release) : IDisposable
{
    public Workspace Workspace => workspace;

    public void Dispose() => release();
}
