using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using Grpc.Core;
using SidecarRs.Geo.Files;
using SidecarRs.Geo.Outputs;
using SidecarRs.Server.Protocol;
using SidecarRs.V1;

namespace SidecarRs.Server.Remote;

/// <summary>Runs a tool on another sidecar as if it ran here: inputs go up, and outputs come back whole or not at all.</summary>
internal sealed partial class RemoteRunner(string url, string? certificate, string token)
{
    private static readonly JsonSerializerOptions ResultFormat = new()
    {
        Encoder = JavaScriptEncoder.Create(UnicodeRanges.All),
    };

    private readonly WorkspaceNames names = new();

    public ToolOutcome Run(ToolRequest request, IJobListener listener, CancellationToken cancellation)
    {
        var declared = ToolCatalogue.Describe(request.Tool).Parameters;
        Parameter[] given = [.. declared.Where(parameter => request.Arguments.Contains(parameter.Name))];
        using var stage = new OutputStage(Inputs(given, request));
        var destinations = new Dictionary<string, Destination>();
        foreach (var output in given.Where(parameter => parameter.IsOutput))
        {
            destinations[output.Name] = stage.Add(output.Name, request.Arguments[output.Name].First());
        }

        var job = new Job(listener, Threads: 1, cancellation);
        try
        {
            using var server = new RemoteServer(url, certificate, token, cancellation);
            Argument[] arguments = [.. given.Select(parameter => ForServer(parameter, request, server, job))];
            var result = Follow(server.Run(request.Tool, arguments), listener);
            foreach (var output in result.Outputs)
            {
                Fetch(output, destinations[output.Parameter], server, job.AtStage("Fetching the results"));
            }

            stage.WarnOfKeptFiles(job);
            return Commit(stage, result);
        }
        catch (RpcException failure)
        {
            cancellation.ThrowIfCancellationRequested();
            throw Explain(failure.Status);
        }
    }

    private static Source[] Inputs(Parameter[] given, ToolRequest request)
    {
        var sources = new List<Source>();
        foreach (var input in given.Where(parameter => parameter.IsInput))
        {
            foreach (var source in request.Arguments[input.Name].Select(value => new Source(input.Name, value)))
            {
                var companions = File.Exists(source.Path) ? WorkspaceNames.Companions(source.Path) : [];
                sources.AddRange([source, .. companions.Select(path => source with { Location = path })]);
            }
        }

        return [.. sources];
    }

    /// <summary>Uploads an input, and gives every file its name in the workspace.</summary>
    private Argument ForServer(Parameter parameter, ToolRequest request, RemoteServer server, Job job)
    {
        var argument = new Argument { Name = parameter.Name };
        foreach (string value in request.Arguments[parameter.Name])
        {
            if (parameter.IsInput)
            {
                argument.Values.Add(Send(new Source(parameter.Name, value), server, job));
            }
            else
            {
                argument.Values.Add(parameter.IsOutput ? names.Add(value) : value);
            }
        }

        return argument;
    }

    private static void Fetch(Output output, Destination destination, RemoteServer server, Job job)
    {
        string? stagingFolder = Path.GetDirectoryName(destination.StagedPath);
        foreach (string file in output.Files)
        {
            string localName = WorkspaceNames.Beside(destination.Path, output.Files[0], file);
            var staged = destination with { StagedPath = Path.Join(stagingFolder, localName) };
            staged.Write(stream => server.Download(file, stream, job));
        }
    }

    private static ToolOutcome Commit(OutputStage stage, RunResult result)
    {
        var values = JsonNode.Parse(result.Json)!;
        var placed = stage.Commit();
        foreach (var (parameter, files) in placed)
        {
            values[ToolOutcome.ResultKey(parameter)] = files[0];
        }

        return new ToolOutcome(values.ToJsonString(ResultFormat), placed);
    }

    private InputException Explain(Status status)
    {
        if (status.StatusCode == StatusCode.InvalidArgument)
        {
            return InputException.Relayed(status.Detail);
        }

        // Only a failure of the connection itself comes with an exception.
        if (status.DebugException is null)
        {
            return new InputException("server", status.Detail);
        }

        string cause = status.DebugException.GetBaseException().Message.TrimEnd('.');
        return new InputException(
            "server",
            $"{url} does not answer, or the connection was lost ({cause}); check the address and --certificate, and run the tool again, which resumes the uploads."
        );
    }

    private static RunResult Follow(IEnumerable<RunResponse> events, IJobListener listener)
    {
        foreach (var one in events)
        {
            switch (one.EventCase)
            {
                case RunResponse.EventOneofCase.Progress:
                    listener.Progress(one.Progress.Fraction, one.Progress.Stage);
                    break;
                case RunResponse.EventOneofCase.Log:
                    listener.Log(one.Log);
                    break;
                case RunResponse.EventOneofCase.Warning:
                    listener.Warn(one.Warning);
                    break;
                case RunResponse.EventOneofCase.QueuePosition:
                    listener.Progress(0, $"Waiting at place {one.QueuePosition} in the server's queue");
                    break;
                case RunResponse.EventOneofCase.Result:
                    return one.Result;
            }
        }

        throw new InputException("server", "it ended the job without a result; run the tool again.");
    }

    // An absolute path that is no file here may be one in a folder that the server shares.
    private string Send(Source source, RemoteServer server, Job job)
    {
        if (!File.Exists(source.Path))
        {
            return AbsoluteOnAnySystem().IsMatch(source.Path)
                ? source.Location
                : throw source.Fault(
                    $"'{source.Path}' is not a file here; check the path, or give the full path in a folder that the server shares."
                );
        }

        string name = names.Add(source.Path);
        try
        {
            foreach (string path in WorkspaceNames.Companions(source.Path).Prepend(source.Path))
            {
                server.Upload(
                    path,
                    WorkspaceNames.Beside(name, source.Path, path),
                    job.AtStage($"Sending {source.Name}")
                );
            }
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw source.Fault(
                $"'{source.Name}' cannot be read ({failure.Message.TrimEnd('.')}); check that you may read it."
            );
        }

        return name + source.Location[source.Path.Length..];
    }

    // The server's system need not be this one: /data, D:\data or \\host\data.
    [GeneratedRegex(@"^(/|[A-Za-z]:[\\/]|\\\\)")]
    private static partial Regex AbsoluteOnAnySystem();
}
