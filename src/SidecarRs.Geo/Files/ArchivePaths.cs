namespace SidecarRs.Geo.Files;

/// <summary>Spells the paths by which GDAL reaches into ZIP and TAR files.</summary>
internal static class ArchivePaths
{
    private static readonly string[] TarEndings = [".tar", ".tar.gz", ".tgz"];

    public static bool IsInside(string path, string archive) =>
        path.StartsWith(Root(archive) + "/", StringComparison.Ordinal) && !path.Split('/', '\\').Contains("..");

    public static bool IsTar(string name) =>
        TarEndings.Any(ending => name.EndsWith(ending, StringComparison.OrdinalIgnoreCase));

    /// <summary>Braces tell GDAL where the archive's own path ends, unless that path has some too.</summary>
    public static string Root(string archive)
    {
        string prefix = IsTar(archive.Split('?')[0]) ? "/vsitar/" : "/vsizip/";

        // GDAL remembers the inside of a gzip file by its name alone. With its length in the name, a new file is read anew.
        bool isGzip = archive.EndsWith("gz", StringComparison.OrdinalIgnoreCase) && File.Exists(archive);
        string name = isGzip ? $"/vsisubfile/0_{new FileInfo(RealPath.Of(archive)).Length},{archive}" : archive;
        return name.AsSpan().ContainsAny('{', '}') ? prefix + name : $"{prefix}{{{name}}}";
    }
}
