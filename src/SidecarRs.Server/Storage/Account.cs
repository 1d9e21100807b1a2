using System.IO.Enumeration;
using System.Security.Cryptography;
using Grpc.Core;
using SidecarRs.Geo.Files;
using SidecarRs.Server.Protocol;
using SidecarRs.V1;

namespace SidecarRs.Server.Storage;

/// <summary>Holds all that one client keeps on the server, within its quota. No other client can name any of it.</summary>
/// <param name="root">This makes the account's folder when it is first needed.</param>
internal sealed class Account(Func<string> root, long quota)
{
    private const int MostWorkspaces = 1000;

    // Every file is charged at least this much, so that countless empty files count too.
    private const long SmallestCharge = 4096;

    private readonly Lock gate = new();
    private readonly Dictionary<string, Workspace> open = [];
    private readonly List<Workspace> existing = [];
    private readonly Dictionary<(string Digest, long Size), StoredUpload> uploads = [];

    public string CreateWorkspace() =>
        Storing(() =>
        {
            if (open.Count >= MostWorkspaces)
            {
                throw Exhausted(
                    $"workspace: this client has {MostWorkspaces:N0}, which is the limit; delete some, or wait until they expire."
                );
            }

            string id = RandomNumberGenerator.GetHexString(32, lowercase: true);
            open[id] = new Workspace(Directory.CreateDirectory(NewPath()).FullName);
            existing.Add(open[id]);
            return id;
        });

    public WorkspaceLease Lease(string id)
    {
        lock (gate)
        {
            var workspace = Find(id);
            workspace.Uses++;
            return new WorkspaceLease(workspace, () => Release(workspace));
        }
    }

    public void DeleteWorkspace(string id)
    {
        lock (gate)
        {
            if (open.Remove(id, out var workspace))
            {
                Release(workspace);
            }
        }
    }

    /// <returns>How much of the file is here already.</returns>
    public long Offer(string id, string name, long size, string digest) =>
        Storing(() =>
        {
            var workspace = Find(id);
            string target = workspace.PathOf("name", name);
            if (!uploads.TryGetValue((digest, size), out var upload))
            {
                if (digest.Length != 2 * SHA256.HashSizeInBytes)
                {
                    throw new InputException("sha256", "it is not a SHA-256 digest; give its 32 bytes.");
                }

                MakeRoom(size);
                upload = new StoredUpload(NewPath(), size, digest);
                uploads[upload.Key] = upload;
            }

            workspace.Offered[name] = upload;
            upload.Place(target);
            MakeRoom(0);
            return upload.Received;
        });

    /// <returns>The file's size so far.</returns>
    public long Receive(string id, string name, Chunk chunk) =>
        Storing(() =>
        {
            var workspace = Find(id);
            string target = workspace.PathOf("name", name);
            if (workspace.Offered.TryGetValue(name, out var upload))
            {
                upload.Append(chunk, name);
                upload.Place(target);
                return upload.Received;
            }

            MakeRoom(chunk.Data.Length);
            return Chunks.Append(chunk, target, name);
        });

    /// <summary>Forgets old uploads that no workspace uses until so many more bytes fit, or refuses.</summary>
    public void MakeRoom(long bytes)
    {
        lock (gate)
        {
            StoredUpload[] unused = Unused();
            long needed = bytes + existing.Sum(BytesIn) + uploads.Values.Except(unused).Sum(Charge);
            if (needed > quota)
            {
                throw Exhausted(
                    $"quota: this client may keep {quota / 1e9:G4} GB on the server, and now needs {needed / 1e9:G4} GB; work on a smaller extent, or ask the server's operator for more."
                );
            }

            // The most recently used are kept, as far as they fit.
            foreach (var upload in unused.OrderByDescending(upload => upload.LastUsed))
            {
                needed += Charge(upload);
                if (needed > quota)
                {
                    Forget(upload);
                }
            }
        }
    }

    public void Expire(DateTime unusedSince)
    {
        lock (gate)
        {
            foreach (var (id, workspace) in open.ToArray())
            {
                bool isIdle = workspace.Uses == 1;
                if (isIdle && workspace.LastUsed < unusedSince)
                {
                    DeleteWorkspace(id);
                }
            }

            foreach (var upload in Unused().Where(upload => upload.LastUsed < unusedSince))
            {
                Forget(upload);
            }
        }
    }

    private static RpcException Exhausted(string message) => Faults.Status(StatusCode.ResourceExhausted, message);

    private static long Charge(StoredUpload upload) => Math.Max(SmallestCharge, upload.Size);

    private static long BytesIn(Workspace workspace)
    {
        // Files may come and go while a job runs, which this enumeration allows for.
        var everything = new EnumerationOptions { RecurseSubdirectories = true, AttributesToSkip = 0 };
        return new FileSystemEnumerable<long>(workspace.Folder, ChargeFor, everything).Sum();

        long ChargeFor(ref FileSystemEntry entry)
        {
            // An offered file is charged once, as an upload.
            bool atTop = entry.Directory.Length == workspace.Folder.Length;
            var upload = atTop ? workspace.Offered.GetValueOrDefault(entry.FileName.ToString()) : null;
            return Math.Max(SmallestCharge, entry.Length - (upload?.Size ?? 0));
        }
    }

    private string NewPath() => Path.Join(root(), RandomNumberGenerator.GetHexString(32, lowercase: true));

    private Workspace Find(string id)
    {
        var workspace = open.GetValueOrDefault(id)
            ?? throw Faults.Status(
                StatusCode.NotFound,
                "workspace: this client has none of this id, or it has expired; create a new one."
            );
        workspace.LastUsed = DateTime.UtcNow;
        return workspace;
    }

    private StoredUpload[] Unused()
    {
        var inUse = existing.SelectMany(workspace => workspace.Offered.Values);
        return [.. uploads.Values.Except(inUse)];
    }

    private void Forget(StoredUpload upload)
    {
        uploads.Remove(upload.Key);
        upload.Dispose();
    }

    private void Release(Workspace workspace)
    {
        lock (gate)
        {
            workspace.LastUsed = DateTime.UtcNow;
            workspace.Uses--;
            if (workspace.Uses == 0 && existing.Remove(workspace))
            {
                OwnedFolder.Remove(workspace.Folder);
            }
        }
    }

    private T Storing<T>(Func<T> store)
    {
        try
        {
            lock (gate)
            {
                return store();
            }
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw Exhausted(
                "The sidecar cannot store files, most likely because its disk is full; make room in its temporary or workspaces folder."
            );
        }
    }
}
