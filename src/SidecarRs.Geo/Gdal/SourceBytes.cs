namespace SidecarRs.Geo.Gdal;

/// <summary>Reads the bytes of a source: from the disk, or through GDAL from an archive or a URL.</summary>
public static class SourceBytes
{
    extension(Source source)
    {
        internal bool Exists => source.IsPlainPath ? File.Exists(source.Path) : VirtualFiles.Length(source) is not null;

        internal long? Length =>
            source.IsPlainPath ? new FileInfo(RealPath.Of(source.Path)).Length : VirtualFiles.Length(source);

        /// <summary>Opens the file for reading at any place.</summary>
        internal Stream OpenStream()
        {
            source.Confinement?.Check(source);
            return source.IsPlainPath
                ? new FileStream(source.Path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete)
                : VirtualFiles.OpenStream(source);
        }

        /// <summary>As many of the first bytes as the file has.</summary>
        public byte[] ReadStart(int count)
        {
            source.Confinement?.Check(source);
            source.Outputs?.Protect(source.Path, source);
            if (!source.IsPlainPath)
            {
                Integrity.CheckMember(source);
                return VirtualFiles.ReadStart(source, count);
            }

            try
            {
                // A spreadsheet program keeps its file open for writing.
                using var stream = new FileStream(source.Path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
                long length = Math.Min(count, stream.Length);
                if (length > Source.LargestWholeFile)
                {
                    throw source.TooLarge();
                }

                byte[] bytes = new byte[length];
                stream.ReadExactly(bytes);
                return bytes;
            }
            catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
            {
                throw source.Unreadable("a file", failure.Message);
            }
        }
    }

    public static byte[] ReadAllBytes(this Source source) => source.ReadStart(int.MaxValue);
}
