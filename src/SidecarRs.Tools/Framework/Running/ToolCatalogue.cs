using System.Reflection;
using System.Text.RegularExpressions;

namespace SidecarRs.Tools.Framework.Running;

/// <summary>Every tool in this assembly. Adding a tool needs no registration.</summary>
public static partial class ToolCatalogue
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

    /// <summary>Calls the tools that a text advises by their titles, as the toolbox does.</summary>
    /// <param name="speaking">Its parameters keep their names, even if a tool has the same.</param>
    internal static string WithTitles(string text, Tool speaking)
    {
        string Titled(Match quoted)
        {
            string name = quoted.Groups["name"].Value;
            bool isRun = quoted.Groups["run"].Success;
            bool isParameter = !isRun && speaking.Schema.Parameters.Any(parameter => parameter.Name == name);

            // A class may be called 'mosaic', so a name of one word counts only after a word of advice.
            bool isAdvised = quoted.Groups["advice"].Success || isRun || name.Contains('-');
            return isAdvised && !isParameter && Array.Find(Tools, tool => tool.Name == name) is { } named
                ? $"“{named.Description.Title}”"
                : quoted.Value;
        }

        return QuotedName().Replace(text, Titled);
    }

    internal static Tool Find(string name) =>
        Array.Find(Tools, tool => tool.Name == name)
        ?? throw new InputException(
            "tool",
            $"there is no tool '{name}'; choose one of {Phrase.List(Names, most: 100)}."
        );

    [GeneratedRegex(
        @"(?:(?<=\b(?<run>[Rr]un|tool) )|(?<=(?<advice>\b(?:[Uu]se|with|them to|it to)|-[a-z]+' and) )|)'(?<name>[a-z-]+)'(?:(?=(?<advice> (?:can|fills|masks|does)\b))|)"
    )]
    private static partial Regex QuotedName();
}
