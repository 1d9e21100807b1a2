namespace SidecarRs.Geo.Files;

/// <summary>Compares paths by where they lead.</summary>
public static class RealPath
{
    // Linux follows so many links. The limit also ends a loop of links.
    private const int MostLinks = 40;

    private static readonly StringComparison Comparison = OperatingSystem.IsLinux()
        ? StringComparison.Ordinal
        : StringComparison.OrdinalIgnoreCase;

    public static bool AreSame(string first, string second) => Of(first).Equals(Of(second), Comparison);

    /// <summary>Absolute, and with every symbolic link followed.</summary>
    public static string Of(string path) => Follow(Path.GetFullPath(path), MostLinks);

    /// <summary>Whether a path is a folder or lies in it. Both must come from <see cref="Of"/>.</summary>
    public static bool IsWithin(string path, string folder)
    {
        string reached = Path.GetPathRoot(folder)!;
        string[] folderParts = PartsAfterRoot(folder);
        string[] pathParts = PartsAfterRoot(path);
        if (!reached.Equals(Path.GetPathRoot(path), Comparison) || pathParts.Length < folderParts.Length)
        {
            return false;
        }

        foreach (var (folderPart, pathPart) in folderParts.Zip(pathParts))
        {
            if (!AreOneEntry(reached, folderPart, pathPart))
            {
                return false;
            }

            reached = Path.Join(reached, folderPart);
        }

        return true;
    }

    // Whether letter case counts depends on the disk, not the system, and a wrong guess would open a folder that is not
    // shared. Two spellings are one entry if both are found while the parent lists only one.
    private static bool AreOneEntry(string parent, string first, string second)
    {
        if (first == second)
        {
            return true;
        }

        if (!first.Equals(second, StringComparison.OrdinalIgnoreCase) || !Directory.Exists(Path.Join(parent, second)))
        {
            return false;
        }

        var everything = new EnumerationOptions { AttributesToSkip = 0 };
        var names = Directory.EnumerateFileSystemEntries(parent, "*", everything).Select(Path.GetFileName);
        return names.Count(name => first.Equals(name, StringComparison.OrdinalIgnoreCase)) == 1
            && Directory.Exists(Path.Join(parent, first));
    }

    private static string[] PartsAfterRoot(string path)
    {
        string afterRoot = path[Path.GetPathRoot(path)!.Length..];
        return afterRoot.Split(
            [Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar],
            StringSplitOptions.RemoveEmptyEntries
        );
    }

    // Part by part, as the system does: after a link, ".." is the parent of the link's target.
    private static string Follow(string path, int linksLeft)
    {
        string reached = Path.GetPathRoot(path)!;
        string[] parts = PartsAfterRoot(path);
        foreach (var (index, part) in parts.Index())
        {
            string next = Path.GetFullPath(part, reached);
            if (linksLeft > 0 && new FileInfo(next).LinkTarget is { } target)
            {
                string redirected = Path.Join([Path.Combine(reached, target), .. parts[(index + 1)..]]);
                return Follow(redirected, linksLeft - 1);
            }

            reached = next;
        }

        return reached;
    }
}
