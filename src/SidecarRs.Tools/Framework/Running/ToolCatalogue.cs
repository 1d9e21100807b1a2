using System.Reflection;

namespace SidecarRs.Tools.Framework.Running;

/// <summary>Every tool in this assembly. Adding a tool needs no registration.</summary>
public static class ToolCatalogue
{
    private static readonly Tool[] Tools =
    [
        .. Implementations.Create<Tool>().OrderBy(tool => tool.Name, StringComparer.Ordinal),
    ];

    /// <summary>The release's number, such as 0.3.0.</summary>
    public static string Version => Build.Split('+')[0];

    /// <summary>The version, a plus sign and the commit. A build from outside a git checkout has only the version.</summary>
    public static string Build { get; } =
        typeof(Tool).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    public static IEnumerable<string> Names => Tools.Select(tool => tool.Name);

    public static V1.Catalogue Describe() =>
        new()
        {
            Tools = { Tools.Select(tool => tool.Description) },
            Groups = { ToolGroups.InOrderOfWork },
            Sections = { Sections.Titles },
        };

    public static V1.Tool Describe(string name) => Find(name).Description;

    internal static Tool Find(string name) =>
        Array.Find(Tools, tool => tool.Name == name)
        ?? throw new InputException(
            "tool",
            $"there is no tool '{name}'; choose one of {Phrase.List(Names, most: 100)}."
        );
}
