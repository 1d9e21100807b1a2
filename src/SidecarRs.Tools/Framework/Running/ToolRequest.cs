namespace SidecarRs.Tools.Framework.Running;

/// <summary>A tool and its arguments as text, which is how every client gives them.</summary>
/// <param name="ResolvePath">This turns a parameter and the path in its argument into the path to use.</param>
public sealed record ToolRequest(
    string Tool,
    ILookup<string, string> Arguments,
    Func<string, string, string> ResolvePath
)
{
    /// <summary>It is null where the job may read whatever its user may.</summary>
    public Confinement? Confinement { get; init; }

    /// <summary>Caps the parameter 'threads'.</summary>
    public int MostThreads { get; init; } = int.MaxValue;
}

/// <param name="Json">This is one object with the outputs' paths, the tool's results and the warnings.</param>
/// <param name="Outputs">Each with its main file first.</param>
public sealed record ToolOutcome(string Json, IReadOnlyList<(string Parameter, string[] Files)> Outputs)
{
    /// <summary>The key under which the result holds an output's path.</summary>
    public static string ResultKey(string parameter) => DeclaredParameter.ResultKeyOf(parameter);
}
