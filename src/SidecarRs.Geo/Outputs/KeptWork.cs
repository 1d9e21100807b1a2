using SidecarRs.Geo.Gdal;

namespace SidecarRs.Geo.Outputs;

/// <summary>
/// A folder beside an output, in which finished parts of the work outlive a job that fails, is cancelled or is killed.
/// It goes when the work is done.
/// </summary>
internal sealed class KeptWork : IDisposable
{
    private const string Extension = ".part";

    private readonly Destination output;
    private readonly FileStream? claim;
    private bool isDone;

    public KeptWork(Destination output)
    {
        this.output = output;
        string folder = Path.Join(LastingFolderOf(output.Path), $"{output.Name}.unfinished");

        // A shared server keeps nothing. Nor does a second job with the same output.
        claim = GdalConfinement.IsOn ? null : TryClaim(folder);
        Folder = claim is null ? Path.GetDirectoryName(output.Scratch("parts").StagedPath)! : folder;
    }

    public string Folder { get; }

    /// <summary>Tells whether another run will find any part.</summary>
    public bool KeepsAny => !isDone && claim is not null && Directory.EnumerateFiles(Folder, $"*{Extension}").Any();

    /// <param name="name">It must change with anything on which the part depends.</param>
    public string PathOf(string name) => Path.Join(Folder, name + Extension);

    /// <summary>A part gets its name only once all of it is written.</summary>
    public void Write(string name, Action<Stream> write)
    {
        var unfinished = output with { StagedPath = Path.Join(Folder, "next") };
        unfinished.Write(write);
        unfinished.Guard(() => File.Move(unfinished.StagedPath, PathOf(name), overwrite: true));
    }

    public void MarkAsDone() => isDone = true;

    public void Dispose()
    {
        bool isWanted = KeepsAny;
        claim?.Dispose();
        if (claim is not null && !isWanted)
        {
            Remove();
        }
    }

    /// <summary>QGIS gives each temporary output a new folder, whose name is 32 hexadecimal digits.</summary>
    private static string LastingFolderOf(string path)
    {
        string folder = Path.GetDirectoryName(path)!;
        return Guid.TryParseExact(Path.GetFileName(folder), "N", out _) ? Path.GetDirectoryName(folder)! : folder;
    }

    private static FileStream? TryClaim(string folder)
    {
        try
        {
            Directory.CreateDirectory(folder);
            return File.Open(Path.Join(folder, "claim"), FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <summary>Any file of the analyst's stays, and the folder with it.</summary>
    private void Remove()
    {
        try
        {
            string[] parts = Directory.GetFiles(Folder, $"*{Extension}");
            Array.ForEach([.. parts, Path.Join(Folder, "next"), Path.Join(Folder, "claim")], File.Delete);
            Directory.Delete(Folder);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // A failure to tidy up must not hide how the work went.
        }
    }
}
