using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using Grpc.Core;
using SidecarRs.Server.Protocol;
using SidecarRs.V1;

namespace SidecarRs.Server.Storage;

/// <summary>A file known by its digest. It outlives workspaces, so that it need not be sent again.</summary>
internal sealed class StoredUpload(string path, long size, string digest) : IDisposable
{
    private readonly IncrementalHash hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);

    public (string Digest, long Size) Key => (digest, size);

    public long Size => size;

    public long Received { get; private set; }

    public DateTime LastUsed { get; set; } = DateTime.UtcNow;

    /// <summary>A chunk that another call has brought already is passed over.</summary>
    public void Append(Chunk chunk, string name)
    {
        if (chunk.Offset < (ulong)Received || Received == Size)
        {
            return;
        }

        if (Received + chunk.Data.Length > Size)
        {
            throw new InputException(
                "chunk",
                $"it goes beyond the {Size} bytes that were offered for '{name}'; offer the file again."
            );
        }

        if (chunk.Offset != (ulong)Received)
        {
            throw Chunks.WrongOffset(chunk, Received, name);
        }

        using (var file = File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.Write))
        {
            RandomAccess.Write(file, chunk.Data.Span, Received);
        }

        Received += chunk.Data.Length;
        hash.AppendData(chunk.Data.Span);
        if (Received == Size && Convert.ToHexStringLower(hash.GetHashAndReset()) != digest)
        {
            Received = 0;
            throw Faults.Status(
                StatusCode.DataLoss,
                $"sha256: '{name}' is not the file that was offered; check that it is not being changed, and send it again."
            );
        }
    }

    /// <summary>Puts it under another name too, if it is complete.</summary>
    public void Place(string target)
    {
        LastUsed = DateTime.UtcNow;
        File.Delete(target);
        if (Size == 0)
        {
            File.WriteAllBytes(target, []);
        }
        else if (Received == Size && !TryHardLink(target))
        {
            File.Copy(path, target);
        }
    }

    public void Dispose()
    {
        hash.Dispose();
        if (File.Exists(path))
        {
            File.Delete(path);
        }
    }

    private bool TryHardLink(string target) =>
        !OperatingSystem.IsWindows()
        && Link(Encoding.UTF8.GetBytes(path + '\0'), Encoding.UTF8.GetBytes(target + '\0')) == 0;

    // A hard link takes no room and no time; .NET has no call for it.
    [DllImport("libc", EntryPoint = "link")]
    private static extern int Link(byte[] existing, byte[] created);
}
