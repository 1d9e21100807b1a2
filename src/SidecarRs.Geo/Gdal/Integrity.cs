using System.Collections.Concurrent;
using System.Formats.Tar;
using System.IO.Compression;
using System.IO.Hashing;

namespace SidecarRs.Geo.Gdal;

/// <summary>Refuses the damaged downloads that GDAL would read without complaint.</summary>
internal static class Integrity
{
    // A larger member would take seconds to check.
    private const long LargestCheckedMember = 200 << 20;

    // Each thread opens its files anew, but a file is checked once for as long as it does not change.
    private static readonly ConcurrentDictionary<(string Name, long Length, DateTime Written), bool> Sound = [];

    /// <summary>GDAL lists a TAR file up to the first header that it cannot read, and says nothing of the rest.</summary>
    public static void CheckTar(Source archive)
    {
        bool isPacked = archive.Extension != ".tar";
        if (isPacked && !archive.IsPlainPath)
        {
            return;
        }

        Once(archive, archive.Path, part: "", () =>
        {
            using var file = archive.OpenStream();
            using var reader = new TarReader(isPacked ? new GZipStream(file, CompressionMode.Decompress) : file);
            if (!EndsWithItsMarker(reader, isPacked ? null : file.Length))
            {
                throw archive.Unreadable("an archive", "it is cut short, or a part of it did not arrive");
            }
        });
    }

    /// <summary>Compares a member of a ZIP file on the disk, and the members that go with it, with their checksums.</summary>
    public static void CheckMember(Source member)
    {
        if (member.Archive is not { } path || ArchivePaths.IsTar(path) || !File.Exists(path))
        {
            return;
        }

        string stem = Path.GetFileNameWithoutExtension(member.Name);
        Once(member, path, stem, () =>
        {
            using var archive = new ZipArchive(
                new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite)
            );
            var entries = archive.Entries.Where(entry => entry.Name.StartsWith($"{stem}.", StringComparison.Ordinal));
            if (
                entries.FirstOrDefault(entry => entry.Length <= LargestCheckedMember && !HasItsChecksum(entry)) is
                { } damaged
            )
            {
                throw member.Fault(
                    $"'{damaged.Name}' in '{Path.GetFileName(path)}' is damaged, since its checksum is wrong; download the archive again."
                );
            }
        });
    }

    /// <summary>A download that stopped may have its full length, with zeros for the rest. JPEG 2000 never ends so.</summary>
    public static void CheckJpeg2000(Source source)
    {
        const int TailLength = 256;
        if (!source.IsPlainPath)
        {
            return;
        }

        using var file = source.OpenStream();
        byte[] tail = new byte[Math.Min(TailLength, file.Length)];
        file.Seek(-tail.Length, SeekOrigin.End);
        file.ReadExactly(tail);
        if (!tail.AsSpan().ContainsAnyExcept((byte)0))
        {
            throw source.Unreadable("a raster", "it ends in zeros, as a download that was cut short does");
        }
    }

    /// <summary>The NetCDF library gives zeros beyond the end of a classic file.</summary>
    public static void CheckNetCdf(Source source, string path)
    {
        if (!File.Exists(path))
        {
            return;
        }

        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        if (ClassicNetCdf.LeastLength(file) is long least && file.Length < least)
        {
            throw source.Fault(
                $"'{Path.GetFileName(path)}' is cut short: it has {file.Length:N0} of {least:N0} bytes; download or copy it again."
            );
        }
    }

    /// <summary>A block of zeros follows the last member.</summary>
    private static bool EndsWithItsMarker(TarReader reader, long? length)
    {
        const int BlockLength = 512;
        long end = 0;
        try
        {
            while (reader.GetNextEntry() is { } entry)
            {
                end = Math.Max(end, entry.DataOffset + entry.Length);
            }
        }
        catch (EndOfStreamException)
        {
            return false;
        }

        return !(length < end + BlockLength);
    }

    private static bool HasItsChecksum(ZipArchiveEntry entry)
    {
        // GDAL cannot read an encrypted member either, and says so itself.
        if (entry.IsEncrypted)
        {
            return true;
        }

        using var content = entry.Open();
        var checksum = new Crc32();
        try
        {
            checksum.Append(content);
        }
        catch (InvalidDataException)
        {
            return false;
        }

        return checksum.GetCurrentHashAsUInt32() == entry.Crc32;
    }

    private static void Once(Source source, string path, string part, Action check)
    {
        var file = File.Exists(path) ? new FileInfo(RealPath.Of(path)) : null;
        var key = ($"{path}|{part}", file?.Length ?? 0, file?.LastWriteTimeUtc ?? default);
        if (Sound.ContainsKey(key))
        {
            return;
        }

        try
        {
            check();
        }
        catch (Exception failure)
            when (failure is InvalidDataException or NotSupportedException or FormatException or OverflowException)
        {
            // .NET does not know every kind of archive that GDAL does. If GDAL cannot read it either, it says so.
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw source.Unreadable("an archive", failure.Message);
        }

        // Nothing tells when a file behind a URL changes.
        if (file is not null)
        {
            Sound[key] = true;
        }
    }
}
