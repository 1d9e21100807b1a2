namespace SidecarRs.Geo.Files;

/// <summary>The existing files that a job is to replace. None of them may be a file that it reads.</summary>
public sealed class OutputPaths
{
    private readonly List<Destination> existing = [];

    public bool IsEmpty => existing.Count == 0;

    public void Add(Destination output)
    {
        if (File.Exists(output.Path))
        {
            existing.Add(output);
        }
    }

    /// <summary>Refuses the job if this file of an input is also an output.</summary>
    public void Protect(string path, Source input) => Protect(output => RealPath.AreSame(output, path), input);

    /// <param name="belongsToInput">This takes the path of an output.</param>
    public void Protect(Func<string, bool> belongsToInput, Source input)
    {
        if (existing.Find(output => belongsToInput(output.Path)) is { } same)
        {
            throw new InputException(
                same.Parameter,
                $"'{same.Path}' is also the input '{input.Parameter}', or one of its files; choose another name."
            );
        }
    }
}
