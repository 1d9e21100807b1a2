using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Unicode;
using SidecarRs.Geo.Outputs;
using SidecarRs.Tools.Framework.Reporting;

namespace SidecarRs.Tools.Framework.Running;

/// <summary>One run of a tool: its arguments are bound, it works, its report is written, and its outputs are put in place.</summary>
internal sealed class ToolRun(ToolRequest request, IJobListener listener, Func<string, string> presentPath)
{
    public static readonly JsonSerializerOptions ResultFormat = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        Encoder = JavaScriptEncoder.Create(UnicodeRanges.All),
    };

    private readonly Tool tool = ToolCatalogue.Find(request.Tool);
    private readonly WarningRecorder recorder = RecorderFor(ToolCatalogue.Find(request.Tool), listener);

    public ToolOutcome Complete(CancellationToken cancellation)
    {
        var binder = new ArgumentBinder(tool.Schema, request);
        var options = binder.Options;
        var sources = binder.BindAllButOutputs();
        using var stage = new OutputStage(sources);
        var history = new RunHistory(tool, options, sources, recorder);
        var provenance = new Provenance(ToolCatalogue.Build, Command(options, CommandText.OwnShell))
        {
            History = history.SoFar,
        };
        int threads = Math.Min(options.Threads ?? Environment.ProcessorCount, request.MostThreads);
        var destinations = binder.BindOutputs(stage, provenance, Math.Min(threads, Environment.ProcessorCount));

        var job = new Job(recorder, threads, cancellation) { NameOf = Refusals.ParameterFor };
        WarnOfOneDateTwice(sources, job);
        var plan = job.Plan();
        var working = plan.Add(98);
        var reporting = plan.Add(2, "Writing the report");

        var reportFile = Array.Find(destinations, destination => destination.Parameter == "report");
        if (reportFile is not null && threads > 1)
        {
            ReportWriter.PrepareMeanwhile();
        }

        var report = new Report(recorder.Assumptions)
        {
            SubjectOf = history.SubjectOf,
            History = history.SoFar,
            Warnings = () => recorder.Warnings,
        };
        object result = tool.Invoke(options, working.Begin(), report);
        if (reportFile is not null)
        {
            WriteReport(reportFile, report, options, reporting.Begin());
        }

        // Whatever can still fail or be cancelled does so before a file is replaced.
        var values = JsonSerializer.SerializeToNode(result, ResultFormat)!.AsObject();
        stage.WarnOfKeptFiles(job);
        recorder.PassOnTheRest();
        job.Report(1);
        return Commit(stage, values);
    }

    private static WarningRecorder RecorderFor(Tool tool, IJobListener listener) =>
        tool.Description.Group == ToolGroups.Studies
            ? new(listener) { Reword = message => Remedies.For(tool, message) }
            : new(listener);

    private static void WarnOfOneDateTwice(Source[] sources, Job job)
    {
        var byParameter = sources.ToLookup(source => source.Parameter, source => source.Location);
        if (byParameter.Contains("before") && byParameter["before"].SequenceEqual(byParameter["after"]))
        {
            job.Suspect(
                "'before' and 'after' are the same file, so no real change can be found; choose another date for one."
            );
        }
    }

    private ToolOutcome Commit(OutputStage stage, JsonObject values)
    {
        foreach (var output in tool.Schema.Outputs)
        {
            values[output.ResultKey] = null;
        }

        var outputs = new List<(string Parameter, string[] Files)>();
        foreach (var (parameter, paths) in stage.Commit())
        {
            string[] files = [.. paths.Select(presentPath)];
            outputs.Add((parameter, files));
            values[ToolOutcome.ResultKey(parameter)] = files[0];
        }

        values["warnings"] = JsonSerializer.SerializeToNode(recorder.Warnings);
        return new ToolOutcome(values.ToJsonString(ResultFormat), outputs);
    }

    private void WriteReport(Destination file, Report report, ToolOptions options, Job job)
    {
        var settings = new List<(V1.Parameter, string[])>();
        foreach (var parameter in tool.Schema.Parameters)
        {
            string[] values = [.. parameter.Format(options).Select(presentPath)];
            settings.Add((parameter.Description, values));
        }

        Block[] blocks =
        [
            .. report.Build(job),
            .. MethodBlocks(report),
            .. report.AssumptionsInBrief(recorder.SingleWarnings),
        ];
        ReportWriter.Write(
            file,
            (report.Title ?? tool.Description.Title, report.History().Subject),
            [.. blocks.Select(block => block.Reworded(InToolboxWords))],
            [.. recorder.Warnings.Select(InToolboxWords)],
            settings,
            CommandBlocks(options)
        );
    }

    /// <summary>A tool's bare name and settings alone are no method worth a section.</summary>
    private Block[] MethodBlocks(Report report)
    {
        if (report.History() is { Steps.Length: 1 } && recorder.Methods.Count == 0)
        {
            return [];
        }

        string paragraph = report.History().Paragraph();
        return
        [
            new Heading("Method"),
            new Paragraph(paragraph),
            .. Reference.CitedIn(paragraph).Select(text => new Note(text)),
        ];
    }

    private string InToolboxWords(string text) => ToolCatalogue.WithTitles(text, tool);

    private Block[] CommandBlocks(ToolOptions options)
    {
        string forWindows = Command(options, Shell.WindowsCommandPrompt);
        string forThisSystem = Command(options, CommandText.OwnShell);
        if (forWindows == forThisSystem)
        {
            return [new Code(forThisSystem)];
        }

        // A Linux server's clients are mostly on Windows.
        return
        [
            new Paragraph("In the Windows Command Prompt:"),
            new Code(forWindows),
            new Paragraph("In a Linux or macOS shell:"),
            new Code(forThisSystem),
        ];
    }

    private string Command(ToolOptions options, Shell shell) => CommandText.Of(tool, options, presentPath, shell);
}
