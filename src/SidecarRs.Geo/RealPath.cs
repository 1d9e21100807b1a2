namespace SidecarRs.Geo;

/// <summary>Compares paths by where they lead.</summary>
public static class RealPath
{
    private static readonly StringComparison Comparison = OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase;

    public static bool AreSame(string first, string second) => Of(first).Equals(Of(second), Comparison);

    /// <summary>Absolute, and with every symbolic link followed.</summary>
    public static string Of(string path) => Follow(Path.GetFullPath(path), links: 40);

    // Part by part, as the system does: after a link, ".." is the parent of the link's target.
    private static string Follow(string path, int links)
    {
        string reached = Path.GetPathRoot(path)!;
        string[] parts = path[reached.Length..].Split([Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar], StringSplitOptions.RemoveEmptyEntries);
        foreach (var (index, part) in parts.Index())
        {
            string next = Path.GetFullPath(part, reached);
            if (links > 0 && new FileInfo(next).LinkTarget is { } target)
            {
                return Follow(Path.Join([Path.Combine(reached, target), .. parts[(index + 1)..]]), links - 1);
            }

            reached = next;
        }

        return reached;
    }
}
