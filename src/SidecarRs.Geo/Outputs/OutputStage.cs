using SidecarRs.Geo.Gdal;

namespace SidecarRs.Geo.Outputs;

/// <summary>
/// Keeps a job's outputs in hidden folders beside their destinations until all are complete, so that a
/// failed or cancelled job leaves nothing and an older output survives it.
/// </summary>
public sealed class OutputStage(IReadOnlyList<Source> inputs) : IDisposable
{
    private const string StyleExtension = ".qml";
    private const string StartOfOurStyles = """<qgis version="3.22.0" styleCategories="Symbology">""";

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

    /// <summary>Says which of the analyst's own files and layers stay where the outputs would have replaced them.</summary>
    public void WarnOfKeptFiles(Job job)
    {
        foreach (var output in destinations.Where(output => File.Exists(output.StagedPath)))
        {
            if (SharedGeoPackage.OtherContent(output) is { Length: > 0 } others)
            {
                string layer = GeoPackageWriter.LayerNameFor(output.Path);
                job.Warn(
                    $"'{output.Name}' also holds {Phrase.Quoted(others)}, which was kept. The result is its layer '{layer}'."
                );
            }

            string style = Path.ChangeExtension(output.Path, StyleExtension);
            if (File.Exists(Path.ChangeExtension(output.StagedPath, StyleExtension)) && IsAnalystsStyle(style))
            {
                job.Warn(
                    $"'{Path.GetFileName(style)}' is a style of your own, and was kept. The style for '{output.Name}' is in '{output.Name}{StyleExtension}'."
                );
            }
        }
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
                Destination[] joining =
                [
                    .. destinations.Where(output =>
                        File.Exists(output.StagedPath) && SharedGeoPackage.OtherContent(output).Length > 0
                    ),
                ];
                foreach (var destination in destinations)
                {
                    destination.Guard(() =>
                        outputs.Add(
                            (
                                destination.Parameter,
                                joining.Contains(destination) ? [destination.Path] : Place(destination, undo)
                            )
                        )
                    );
                }

                // This cannot be taken back, so it comes last.
                Array.ForEach(joining, SharedGeoPackage.Join);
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
        string FinalPath(string file)
        {
            string usual = Path.Join(folder, Path.GetFileName(file));
            return file != destination.StagedPath && IsAnalystsStyle(usual) ? destination.Path + StyleExtension : usual;
        }

        string[] final = Array.ConvertAll(staged, FinalPath);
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

    /// <summary>A style belongs to every layer whose file has its name. Ours always begin in the same way.</summary>
    private static bool IsAnalystsStyle(string path) =>
        path.EndsWith(StyleExtension, StringComparison.Ordinal)
        && File.Exists(path)
        && !File.ReadLines(path).Take(2).Any(line => line.Contains(StartOfOurStyles, StringComparison.Ordinal));

    // An older output's statistics, overviews or journal would be taken to describe the new one.
    private static string[] SideFiles(string path) =>
        Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".tif" or ".tiff" => [path + ".aux.xml", path + ".ovr", path + ".msk", path + StyleExtension],
            ".gpkg" => [path + "-wal", path + "-shm", path + StyleExtension],
            _ => [],
        };

    private static string StagingFolder(Destination destination) => Path.GetDirectoryName(destination.StagedPath)!;
}
