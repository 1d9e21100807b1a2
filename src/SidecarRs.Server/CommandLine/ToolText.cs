using System.Text;
using SidecarRs.V1;

namespace SidecarRs.Server.CommandLine;

/// <summary>The catalogue in words, for --help and the reference page.</summary>
internal static class ToolText
{
    public static string Summary(Tool tool) => tool.Help.Split('\n')[0].Trim();

    public static string KindName(ParameterKind kind) =>
        kind switch
        {
            ParameterKind.VectorOrRaster => "layer",
            ParameterKind.RasterOutput
            or ParameterKind.VectorOutput
            or ParameterKind.TableOutput
            or ParameterKind.FileOutput => "new file",
            ParameterKind.VectorOrFile => "layer or file",
            ParameterKind.Extent => "number",
            _ => kind.ToString().ToLowerInvariant(),
        };

    public static string Explain(Parameter parameter)
    {
        List<string> facts = [$"{parameter.Label}.", parameter.Help];
        if (parameter.Choices.Count > 0)
        {
            facts.Add($"Choices: {string.Join(", ", parameter.Choices.Select(choice => choice.Value))}.");
        }

        if (parameter.HasMinimum && parameter.HasMaximum)
        {
            facts.Add($"From {parameter.Minimum:0.#########} to {parameter.Maximum:0.#########}.");
        }

        if (parameter.Extensions.Count > 0)
        {
            facts.Add($"Format: .{string.Join(" or .", parameter.Extensions)}.");
        }

        if (parameter.Required)
        {
            facts.Add("Required.");
        }
        else if (parameter.Kind != ParameterKind.Switch && parameter.Defaults.Count > 0)
        {
            facts.Add($"Default: {string.Join(' ', parameter.Defaults)}.");
        }

        return string.Join(' ', facts);
    }

    public static string List(Catalogue catalogue)
    {
        var sections = new List<string>();
        foreach (var group in ByGroup(catalogue))
        {
            var lines = group.Select(tool => $"  {tool.Name, -21} {Summary(tool)}\n");
            sections.Add($"{group.Key}\n{string.Concat(lines)}");
        }

        return string.Join('\n', sections);
    }

    public static string Markdown(Catalogue catalogue)
    {
        var page = new StringBuilder(
            """
            # Tool reference

            Generated from the tools' declarations by `./build.sh generate`. [Usage](usage.md) explains how the names
            appear in QGIS and on the command line, and what the results hold.


            """
        );
        foreach (var group in ByGroup(catalogue))
        {
            var links = group.Select(tool => $"[{tool.Name}](#{tool.Name})");
            page.Append($"- **{group.Key}:** {string.Join(", ", links)}\n");
        }

        foreach (var tool in ByGroup(catalogue).SelectMany(group => group))
        {
            AppendSection(page, tool);
        }

        return page.ToString();
    }

    private static void AppendSection(StringBuilder page, Tool tool)
    {
        page.Append($"\n## {tool.Name}\n\n**{tool.Title}.** {Escape(tool.Help)}\n\n");
        page.Append("| Parameter | Takes | Meaning |\n| --- | --- | --- |\n");
        foreach (var parameter in tool.Parameters)
        {
            string takes = KindName(parameter.Kind) + (parameter.List ? ", several" : "");
            page.Append($"| `{parameter.Name}` | {takes} | {Escape(Explain(parameter))} |\n");
        }

        var keys = tool.ResultKeys.Select(key => $"`{key}`");
        page.Append($"\nResult: {string.Join(", ", keys)}.\n");
    }

    private static string Escape(string text) => text.Replace("|", "\\|").Replace("*", "\\*");

    private static IEnumerable<IGrouping<string, Tool>> ByGroup(Catalogue catalogue) =>
        catalogue.Tools.GroupBy(tool => tool.Group).OrderBy(group => catalogue.Groups.IndexOf(group.Key));
}
