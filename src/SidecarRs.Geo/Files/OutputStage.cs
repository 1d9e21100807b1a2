namespace SidecarRs.Geo.Files;

/// <summary>
/// Keeps a job's outputs in hidden folders beside their destinations until all are complete, so that a
/// failed or cancelled job leaves nothing and an older output survives it.
/// </summary>
public sealed class OutputStage(IReadOnlyList<Source> inputs) : IDisposable
{
    // Two jobs with one output must not each place a part of its files.
    private static readonly Lock Committing = new();

    private readonly List<Destination> destinations = [];

    /// <summary>Refuses, before the work, a path that cannot or must not be written.</summary>
    public Destination Add(string parameter, string path)
    {
        path = Path.GetFullPath(path);
        string folder = Path.GetDirectoryName(path) ?? path;
        if (ProblemWith(path, folder) is { } problem)
        {
            throw new InputException(parameter, problem);
        }

        string stagedPath = Path.Join(OwnedFolder.NewPath(folder), Path.GetFileName(path));
        var destination = new Destination(parameter, path, stagedPath);
        destination.Guard(() =>
        {
            OwnedFolder.RemoveOrphans(folder);
            OwnedFolder.Create(StagingFolder(destination));
        });
        destinations.Add(destination);
        return destination;
    }

    /// <returns>The files of each output that was written: the main one first, then its side files.</returns>
    public IReadOnlyList<(string Parameter, string[] Files)> Commit()
    {
        var outputs = new List<(string Parameter, string[] Files)>();
        var undo = new Stack<Action>();
        lock (Committing)
        {
            try
            {
                foreach (var destination in destinations)
                {
                    destination.Guard(() => outputs.Add((destination.Parameter, Place(destination, undo))));
                }
            }
            catch (InputException)
            {
                while (undo.TryPop(out var step))
                {
                    step();
                }

                throw;
            }
        }

        return outputs.FindAll(output => output.Files.Length > 0);
    }

    public void Dispose() => destinations.ForEach(destination => OwnedFolder.Remove(StagingFolder(destination)));

    private string? ProblemWith(string path, string folder)
    {
        if (Directory.Exists(path))
        {
            return $"'{path}' is a folder; give a file name.";
        }

        if (!Directory.Exists(folder))
        {
            return $"the folder '{folder}' does not exist; create it or choose another.";
        }

        if (inputs.FirstOrDefault(input => RealPath.AreSame(input.Path, path)) is { } sameInput)
        {
            return $"'{path}' is also the input '{sameInput.Parameter}'; choose another name.";
        }

        if (destinations.Find(other => RealPath.AreSame(other.Path, path)) is { } sameOutput)
        {
            return $"'{path}' is also the output '{sameOutput.Parameter}'; choose another name.";
        }

        if (new FileInfo(path) is { Exists: true, IsReadOnly: true })
        {
            return $"'{path}' is read-only; choose another name.";
        }

        if (SideFiles(path).Prepend(path).FirstOrDefault(FileLocks.IsHeld) is { } held)
        {
            return $"'{held}' is open in another program; close it there, or choose another name.";
        }

        return null;
    }

    /// <summary>Moves an output's files into place, and notes how to take each step back.</summary>
    /// <returns>Their final paths. There are none if the tool did not write this output.</returns>
    private static string[] Place(Destination destination, Stack<Action> undo)
    {
        string staging = StagingFolder(destination);
        var mainFirst = Directory.GetFiles(staging).OrderBy(file => file != destination.StagedPath);
        string[] staged = [.. mainFirst.ThenBy(file => file, StringComparer.Ordinal)];
        if (staged.Length == 0)
        {
            return [];
        }

        string? folder = Path.GetDirectoryName(destination.Path);
        string[] final = Array.ConvertAll(staged, file => Path.Join(folder, Path.GetFileName(file)));
        string NewBackupPath() => Path.Join(staging, $".old-{undo.Count}");

        // The main file comes last, so whoever sees it also finds its side files.
        foreach (var (from, to) in staged.Zip(final).Reverse())
        {
            if (File.Exists(to))
            {
                string backup = NewBackupPath();
                File.Replace(from, to, backup, ignoreMetadataErrors: true);
                undo.Push(() => File.Move(backup, to, overwrite: true));
            }
            else
            {
                File.Move(from, to, overwrite: true);
                undo.Push(() => File.Delete(to));
            }
        }

        foreach (string stale in SideFiles(destination.Path).Except(final).Where(File.Exists))
        {
            string backup = NewBackupPath();
            File.Move(stale, backup);
            undo.Push(() => File.Move(backup, stale));
        }

        return final;
    }

    // An older output's statistics, overviews or journal would be taken to describe the new one.
    private static string[] SideFiles(string path) =>
        Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".tif" or ".tiff" => [path + ".aux.xml", path + ".ovr", path + ".msk"],
            ".gpkg" => [path + "-wal", path + "-shm"],
            _ => [],
        };

    private static string StagingFolder(Destination destination) => Path.GetDirectoryName(destination.StagedPath)!;
}
