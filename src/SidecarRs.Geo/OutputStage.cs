namespace SidecarRs.Geo;

/// <summary>
/// Keeps a job's outputs in hidden folders beside their destinations until all are complete, so that a
/// failed or cancelled job leaves nothing and an older output survives it.
/// </summary>
public sealed class OutputStage(IReadOnlyList<Source> inputs) : IDisposable
{
    private static readonly StringComparison PathComparison = OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase;

    private readonly List<Destination> destinations = [];

    /// <summary>Refuses, before the work, a path that cannot or must not be written.</summary>
    public Destination Add(string parameter, string path)
    {
        path = Path.GetFullPath(path);
        string folder = Path.GetDirectoryName(path) ?? path;
        string? problem = Directory.Exists(path) ? $"'{path}' is a folder; give a file name."
            : !Directory.Exists(folder) ? $"the folder '{folder}' does not exist; create it or choose another."
            : inputs.FirstOrDefault(input => SameFile(input.Path, path)) is { } input ? $"'{path}' is also the input '{input.Parameter}'; choose another name."
            : destinations.Find(other => SameFile(other.Path, path)) is { } other ? $"'{path}' is also the output '{other.Parameter}'; choose another name."
            : null;
        if (problem is not null)
        {
            throw new InputException(parameter, problem);
        }

        var destination = new Destination(parameter, path, Path.Join(folder, $".sidecar-rs-{Guid.NewGuid():N}", Path.GetFileName(path)));
        destination.Guard(() => Directory.CreateDirectory(StagingFolder(destination)));
        destinations.Add(destination);
        return destination;
    }

    /// <returns>For each output that was written, its files: the main one first, then its side files.</returns>
    public IReadOnlyList<(string Parameter, string[] Files)> Commit()
    {
        var committed = new List<(string, string[])>();
        foreach (var destination in destinations.Where(destination => File.Exists(destination.StagedPath)))
        {
            string[] staged = [.. Directory.GetFiles(StagingFolder(destination)).OrderBy(file => file != destination.StagedPath).ThenBy(file => file, StringComparer.Ordinal)];
            string[] final = Array.ConvertAll(staged, file => Path.Join(Path.GetDirectoryName(destination.Path), Path.GetFileName(file)));
            destination.Guard(() =>
            {
                foreach (var (from, to) in staged.Zip(final))
                {
                    File.Move(from, to, overwrite: true);
                }

                foreach (string stale in SideFiles(destination).Except(final))
                {
                    File.Delete(stale);
                }
            });
            committed.Add((destination.Parameter, final));
        }

        return committed;
    }

    public void Dispose()
    {
        foreach (string folder in destinations.Select(StagingFolder).Where(Directory.Exists))
        {
            Directory.Delete(folder, recursive: true);
        }
    }

    // An older output's statistics, overviews, journal or index would be taken to describe the new one.
    private static string[] SideFiles(Destination destination) => destination.Extension switch
    {
        ".tif" or ".tiff" => [destination.Path + ".aux.xml", destination.Path + ".ovr", destination.Path + ".msk"],
        ".gpkg" => [destination.Path + "-wal", destination.Path + "-shm"],
        ".shp" => [Path.ChangeExtension(destination.Path, "prj"), Path.ChangeExtension(destination.Path, "qix")],
        _ => [],
    };

    private static string StagingFolder(Destination destination) => Path.GetDirectoryName(destination.StagedPath)!;

    private static bool SameFile(string first, string second) => Resolve(Path.GetFullPath(first)).Equals(Resolve(second), PathComparison);

    private static string Resolve(string path) => Path.GetDirectoryName(path) is not { } parent ? path
        : new FileInfo(path) is { LinkTarget: not null } link && Path.Exists(path) ? Resolve(link.ResolveLinkTarget(returnFinalTarget: true)!.FullName)
        : Path.Join(Resolve(parent), Path.GetFileName(path));
}
