using SidecarRs.Geo.Outputs;

namespace SidecarRs.Tools.Framework.Running;

/// <summary>Checks a request's arguments against the tool's declaration and fills its options.</summary>
internal sealed class ArgumentBinder(OptionsSchema schema, ToolRequest request)
{
    public ToolOptions Options { get; } = (ToolOptions)schema.CreateDefaults();

    /// <summary>Every source carries these, so that no file that it leads to is also written.</summary>
    public OutputPaths Outputs { get; } = new();

    /// <returns>The files to be read.</returns>
    public Source[] BindAllButOutputs()
    {
        RefuseUnknownParameters();
        var sources = new List<Source>();

        // The files come last, since they carry what other parameters say of them.
        foreach (var parameter in schema.Parameters.Except(schema.Outputs).OrderBy(parameter => parameter.IsInput))
        {
            var items = new List<object>();
            foreach (string text in Values(parameter))
            {
                items.Add(parameter.IsInput ? ToSource(parameter, text) : parameter.Parse(text));
            }

            sources.AddRange(items.OfType<Source>());
            if (items.Count > 0)
            {
                parameter.Assign(Options, items);
            }
        }

        return [.. sources];
    }

    public Destination[] BindOutputs(OutputStage stage, Provenance provenance, int threads)
    {
        var destinations = new List<Destination>();
        foreach (var parameter in schema.Outputs)
        {
            if (Values(parameter) is not [var path])
            {
                continue;
            }

            CheckExtension(parameter, path);
            string resolved = request.ResolvePath(parameter.Name, path);
            var destination = stage.Add(parameter.Name, resolved) with { Provenance = provenance, Threads = threads };
            parameter.Assign(Options, [destination]);
            destinations.Add(destination);
            Outputs.Add(destination);
        }

        return [.. destinations];
    }

    private static void CheckExtension(DeclaredParameter output, string path)
    {
        // A model or a report is the same under any name; the other outputs' readers go by the extension.
        if (output.Description.Kind == Kind.FileOutput)
        {
            return;
        }

        var allowed = output.Description.Extensions;
        if (!allowed.Contains(Path.GetExtension(path).TrimStart('.').ToLowerInvariant()))
        {
            throw output.Fault(
                $"'{Path.GetFileName(path)}' is not a format that this tool writes; end the name with .{string.Join(" or .", allowed)}."
            );
        }
    }

    private void RefuseUnknownParameters()
    {
        string[] known = [.. schema.Parameters.Select(parameter => parameter.Name)];
        foreach (var argument in request.Arguments)
        {
            if (!known.Contains(argument.Key))
            {
                throw new InputException(
                    argument.Key,
                    $"'{request.Tool}' has no such parameter; it has {Phrase.List(known, most: 100)}."
                );
            }
        }
    }

    private Source ToSource(DeclaredParameter parameter, string text)
    {
        string path = new Source(parameter.Name, text).Path;
        string layerSuffix = text[path.Length..];
        int tablesGiven = schema.Parameters.Count(other =>
            PlaceOptions.AppliesTo(other) && request.Arguments[other.Name].Any(value => value.Length > 0)
        );
        var source = new Source(parameter.Name, request.ResolvePath(parameter.Name, path) + layerSuffix)
        {
            Confinement = request.Confinement,
            Outputs = Outputs,
            Places = Options.Places.For(parameter, tablesGiven),
        };
        request.Confinement?.Check(source);
        return source;
    }

    private string[] Values(DeclaredParameter parameter)
    {
        string[] values = [.. request.Arguments[parameter.Name].Where(value => value.Length > 0)];
        if (values.Length == 0 && parameter.Description.Required)
        {
            throw parameter.Fault(
                $"'{request.Tool}' cannot run without it; give a value for \"{parameter.Description.Label}\"."
            );
        }

        if (values.Length > 1 && !parameter.Description.List)
        {
            throw parameter.Fault($"it takes one value, not {values.Length}; put quotes around a value with spaces.");
        }

        if (values.Any(value => value.Contains('\0')))
        {
            throw parameter.Fault("the value holds a null character; remove it.");
        }

        return values;
    }
}
