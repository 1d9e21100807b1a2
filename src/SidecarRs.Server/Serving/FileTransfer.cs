using System.Security.Cryptography;
using Google.Protobuf;
using Grpc.Core;
using SidecarRs.V1;

namespace SidecarRs.Server.Serving;

/// <summary>Files to and from checksummed chunks.</summary>
internal static class FileTransfer
{
    private const int ChunkBytes = 1 << 20;

    /// <returns>The file's new size.</returns>
    public static long Append(string path, Chunk chunk)
    {
        if (!chunk.Sha256.Span.SequenceEqual(SHA256.HashData(chunk.Data.Span)))
        {
            throw Failure(StatusCode.DataLoss, $"sha256: it does not match the chunk of '{Path.GetFileName(path)}' at {chunk.Offset}; send the chunk again.");
        }

        long size = chunk.Offset > 0 && File.Exists(path) ? new FileInfo(path).Length : 0;
        if (chunk.Offset != (ulong)size)
        {
            throw new InputException("offset", $"the server has {size} bytes of '{Path.GetFileName(path)}', not {chunk.Offset}; go on from there.");
        }

        try
        {
            using var file = new FileStream(path, size == 0 ? FileMode.Create : FileMode.Append);
            chunk.Data.WriteTo(file);
            return file.Length;
        }
        catch (IOException failure)
        {
            throw Failure(StatusCode.ResourceExhausted, $"The sidecar cannot store '{Path.GetFileName(path)}' ({failure.Message.TrimEnd('.')}); make room in its temporary folder.");
        }
    }

    /// <summary>At least one piece, even of an empty file.</summary>
    public static IEnumerable<DownloadResponse> Read(string path)
    {
        using var file = File.Exists(path) ? File.OpenRead(path) : throw Failure(StatusCode.NotFound, $"name: the workspace has no file '{Path.GetFileName(path)}'; use a name from the result's outputs.");
        do
        {
            long offset = file.Position;
            byte[] data = new byte[Math.Min(ChunkBytes, file.Length - offset)];
            file.ReadExactly(data);
            var chunk = new Chunk { Offset = (ulong)offset, Data = UnsafeByteOperations.UnsafeWrap(data), Sha256 = ByteString.CopyFrom(SHA256.HashData(data)) };
            yield return new DownloadResponse { Chunk = chunk, Size = (ulong)file.Length };
        }
        while (file.Position < file.Length);
    }

    private static RpcException Failure(StatusCode code, string message) => new(new Status(code, message));
}
