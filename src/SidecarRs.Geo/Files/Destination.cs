using SidecarRs.Methods.Accuracy;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Geo.Files;

/// <param name="Command">The tool with its inputs, parameters and seed.</param>
public sealed record Provenance(string Version, string Command)
{
    public const string HistoryKey = "SIDECAR_RS_HISTORY";

    /// <summary>Gives the steps before this job, and what the job has said of itself so far.</summary>
    public Func<History> History { get; init; } = () => Methods.Wording.History.None;

    internal (string Key, string Value)[] Metadata =>
        [("SIDECAR_RS_VERSION", Version), ("SIDECAR_RS_COMMAND", Command), (HistoryKey, History().ToText())];
}

/// <summary>
/// A file to write. Writers use <see cref="StagedPath"/>; the output stage moves it into place.
/// </summary>
public sealed record Destination(string Parameter, string Path, string StagedPath)
{
    /// <summary>In this item of its metadata, a raster remembers the samples that made it.</summary>
    internal const string SeenKey = "SIDECAR_RS_SEEN";

    internal const string OtherYearsKey = "SIDECAR_RS_OTHER_YEARS";

    public Provenance Provenance { get; init; } = new("", "");

    public string Name => System.IO.Path.GetFileName(Path);

    public string Extension => System.IO.Path.GetExtension(Path).ToLowerInvariant();

    /// <summary>The samples that helped to make what is written. A raster remembers them.</summary>
    public SeenSamples Seen { get; init; } = SeenSamples.None;

    /// <summary>These bands, counted from 1, are maps of another year than that of those samples.</summary>
    public int[] BandsOfOtherYears { get; init; } = [];

    /// <summary>How many may compress it.</summary>
    public int Threads { get; init; } = 1;

    /// <summary>The accuracy of the model that makes a class map. The map remembers it.</summary>
    public MeasuredAccuracy? Accuracy { get; init; }

    /// <summary>The accuracy that a class map had before it was filtered or edited.</summary>
    public MeasuredAccuracy? FormerAccuracy { get; init; }

    /// <summary>Every raster carries these items.</summary>
    internal (string Key, string Value)[] RasterMetadata =>
        Seen.IsEmpty ? Provenance.Metadata
        : BandsOfOtherYears.Length == 0 ? [.. Provenance.Metadata, (SeenKey, Seen.ToText())]
        : [.. Provenance.Metadata, (SeenKey, Seen.ToText()), (OtherYearsKey, string.Join(' ', BandsOfOtherYears))];

    /// <summary>Gives the file as an input for a later step of the same job.</summary>
    public Source AsSource() => new(Parameter, StagedPath);

    /// <summary>A file for an intermediate result, which disappears with the job.</summary>
    public Destination Scratch(string name)
    {
        string folder = System.IO.Path.Join(System.IO.Path.GetDirectoryName(StagedPath), "scratch");
        Guard(() => Directory.CreateDirectory(folder));
        return this with { StagedPath = System.IO.Path.Join(folder, name) };
    }

    public void Write(Action<Stream> write) =>
        Guard(() =>
        {
            using var stream = File.Create(StagedPath);
            write(stream);
        });

    /// <summary>Turns a failure of the file system into a message for the user.</summary>
    internal void Guard(Action touchFiles)
    {
        try
        {
            touchFiles();
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw Unwritable(failure.Message);
        }
        catch (ArgumentOutOfRangeException failure)
            when (failure.Message.Contains("too large for the file system", StringComparison.Ordinal))
        {
            throw Unwritable("it is too large for the file system");
        }
    }

    internal InputException Unwritable(string cause)
    {
        // The user has never seen the staged path.
        string shownCause = cause.Replace(StagedPath, Name).TrimEnd('.');
        return new InputException(
            Parameter,
            $"'{Name}' cannot be written ({shownCause}); "
                + "check that the folder may be written to, the disk has room and no program holds the file open."
        );
    }
}
