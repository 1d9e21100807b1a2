namespace SidecarRs.Geo.Files;

/// <summary>
/// The only folders that a remote client's job may read. It travels with each source, so it also holds for files that a
/// file names.
/// </summary>
public sealed class Confinement(IEnumerable<string> folders)
{
    private readonly string[] roots = [.. folders.Select(RealPath.Of)];

    /// <summary>Refuses in the same words whether or not the file exists, so as to tell nothing of the disk.</summary>
    public void Check(Source source)
    {
        bool isAllowed = source.Archive is { } archive
            ? AllowsWithSideFiles(archive) && ArchivePaths.IsInside(source.Path, archive)
            : source.IsPlainPath && AllowsWithSideFiles(source.Path);
        if (!isAllowed)
        {
            throw source.Fault(
                $"'{source.Name}', or a file that goes with it, is neither an upload nor in a folder that the server "
                    + "shares; upload it, or ask the server's operator."
            );
        }
    }

    public bool Allows(string path)
    {
        if (!Path.IsPathFullyQualified(path))
        {
            return false;
        }

        string real = RealPath.Of(path);
        return roots.Any(root => RealPath.IsWithin(real, root));
    }

    private bool AllowsWithSideFiles(string path)
    {
        bool climbs = path.Split('/', '\\').Contains("..");
        if (climbs || !Allows(path))
        {
            return false;
        }

        if (Directory.Exists(path))
        {
            return true;
        }

        string? folder = Path.GetDirectoryName(path);
        return folder is not null && Allows(folder) && SideFiles(path, folder).All(Allows);
    }

    /// <summary>GDAL opens side files by itself, and finds them by the main file's stem.</summary>
    private static IEnumerable<string> SideFiles(string path, string folder)
    {
        if (!Directory.Exists(folder))
        {
            return [];
        }

        string stem = Path.GetFileNameWithoutExtension(path);
        bool HasTheStem(string other) => Path.GetFileName(other).StartsWith(stem, StringComparison.OrdinalIgnoreCase);
        return Directory.EnumerateFileSystemEntries(folder).Where(HasTheStem);
    }
}
