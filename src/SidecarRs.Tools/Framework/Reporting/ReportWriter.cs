using System.Text;
using System.Text.Encodings.Web;
using System.Text.Unicode;
using Fluid;
using SidecarRs.Geo.Gdal;

namespace SidecarRs.Tools.Framework.Reporting;

/// <summary>Writes a report as one HTML file that needs no other and runs no script.</summary>
internal static class ReportWriter
{
    private static readonly Lazy<IFluidTemplate> Template = new(LoadTemplate);

    /// <summary>Parsing the template takes a noticeable part of a small job, and a core is idle while the inputs open.</summary>
    public static void PrepareMeanwhile() => Task.Run(() => Template.Value);

    public static void Write(
        Destination destination,
        (string Title, Subject? Subject) heading,
        Block[] blocks,
        IReadOnlyList<string> warnings,
        IEnumerable<(V1.Parameter Parameter, string[] Values)> settings,
        Block[] command
    )
    {
        var parameters = new TableBlock(["Parameter", "Name", "Value"]);
        foreach (var (parameter, values) in settings)
        {
            parameters.AddRow(
                parameter.Label,
                parameter.Name,
                values.Length > 0 ? string.Join(", ", values) : "not set"
            );
        }

        Block[] body =
        [
            .. blocks.Select(block => block.Reworded(TextDirection.InSentence)),
            new Heading("Parameters"),
            parameters,
            new Heading("The command that repeats this run"),
            .. command,
        ];
        var page = new Page(
            heading.Title,
            TextDirection.InSentence($"{heading.Subject}"),
            destination.Provenance.Version,
            [.. warnings.Select(TextDirection.InSentence)],
            [
                .. body.SelectMany(block =>
                    block is TableBlock table ? table.InPageWidths() : (IEnumerable<Block>)[block]
                ),
            ]
        );
        string html = Template.Value.Render(new TemplateContext(page), HtmlEncoder.Create(UnicodeRanges.All));
        destination.Write(stream => stream.Write(Encoding.UTF8.GetBytes(html)));
    }

    private static IFluidTemplate LoadTemplate()
    {
        using var reader = new StreamReader(typeof(ReportWriter).Assembly.GetManifestResourceStream("report.liquid")!);
        return new FluidParser().Parse(reader.ReadToEnd());
    }

    private sealed record Page(
        string Title,
        string Subject,
        string Version,
        IReadOnlyList<string> Warnings,
        Block[] Blocks
    );
}
