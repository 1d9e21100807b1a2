using System.Text.RegularExpressions;

namespace SidecarRs.Tools.Framework.Running;

/// <summary>
/// A tool that is made of other tools passes on their messages, whose remedies may name parameters that it does not offer.
/// Such a remedy is left out, and the rest of the message stays.
/// </summary>
internal static partial class Remedies
{
    private static readonly Lazy<HashSet<string>> AllParameters = new(() =>
        [.. ToolCatalogue.Describe().Tools.SelectMany(tool => tool.Parameters).Select(parameter => parameter.Name)]
    );

    public static string For(Tool tool, string message) =>
        Remedy().Replace(message, remedy => CanBeFollowed(tool, remedy.Value) ? remedy.Value : "");

    private static bool CanBeFollowed(Tool tool, string remedy)
    {
        var names = QuotedName().Matches(remedy).Select(quoted => quoted.Groups[1].Value);
        string[] foreign = [.. names.Except(tool.Schema.Parameters.Select(parameter => parameter.Name))];

        // Advice to run another tool may name that tool's parameters.
        return foreign.Intersect(ToolCatalogue.Names).Any() || !foreign.Any(name => AllParameters.Value.Contains(name));
    }

    // A remedy follows a semicolon, or is a sentence that begins with an order.
    [GeneratedRegex(
        @"(; |(?<=\.) (?=Give|Check|Set|Raise|Lower|Mask|Turn|If that))((?!\.( |$)|; ).)*((?<=\. [A-Z][^;]*)\.)?"
    )]
    private static partial Regex Remedy();

    [GeneratedRegex("'([a-z0-9-]+)'")]
    private static partial Regex QuotedName();
}
