using System.Security.Cryptography;
using Google.Protobuf;
using Grpc.Core;
using SidecarRs.V1;

namespace SidecarRs.Server.Protocol;

/// <summary>The checksummed pieces in which files travel.</summary>
internal static class Chunks
{
    private const int Bytes = 1 << 20;

    public static Chunk ReadNext(FileStream file)
    {
        long offset = file.Position;
        byte[] data = new byte[Math.Min(Bytes, file.Length - offset)];
        file.ReadExactly(data);
        return new Chunk
        {
            Offset = (ulong)offset,
            Data = UnsafeByteOperations.UnsafeWrap(data),
            Sha256 = ByteString.CopyFrom(SHA256.HashData(data)),
        };
    }

    public static Chunk Verified(Chunk chunk, string name)
    {
        if (!chunk.Sha256.Span.SequenceEqual(SHA256.HashData(chunk.Data.Span)))
        {
            throw Faults.Status(
                StatusCode.DataLoss,
                $"sha256: it does not match the chunk of '{name}' at {chunk.Offset}; send the chunk again."
            );
        }

        return chunk;
    }

    /// <returns>The file's new size.</returns>
    public static long Append(Chunk chunk, string path, string name)
    {
        long size = chunk.Offset > 0 && File.Exists(path) ? new FileInfo(path).Length : 0;
        if (chunk.Offset != (ulong)size)
        {
            throw WrongOffset(chunk, size, name);
        }

        using var file = new FileStream(path, size == 0 ? FileMode.Create : FileMode.Append);
        chunk.Data.WriteTo(file);
        return file.Length;
    }

    public static InputException WrongOffset(Chunk chunk, long size, string name) =>
        new("offset", $"the server has {size} bytes of '{name}', not {chunk.Offset}; go on from there.");
}
