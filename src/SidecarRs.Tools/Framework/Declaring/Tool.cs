using System.Reflection;
using System.Text.Json;
using SidecarRs.Tools.Framework.Reporting;

namespace SidecarRs.Tools.Framework.Declaring;

/// <summary>What every tool's options have.</summary>
internal abstract record ToolOptions
{
    /// <summary>A tool that takes no places does not offer these.</summary>
    [Include]
    public PlaceOptions Places { get; init; } = new();

    [Parameter(
        "Threads",
        "How many processor cores to use; all by default. The result does not depend on it.",
        Advanced = true,
        Minimum = 1,
        Maximum = 1024
    )]
    public int? Threads { get; init; }
}

internal abstract class Tool
{
    public abstract string Name { get; }

    public abstract V1.Tool Description { get; }

    public abstract OptionsSchema Schema { get; }

    public abstract object Invoke(ToolOptions options, Job job, Report report);
}

/// <summary>A tool's only declaration: the command line, the catalogue, the QGIS dialog and the reference page follow from it.</summary>
/// <param name="help">Its first sentence is the summary.</param>
internal abstract class Tool<TOptions, TResult>(string name, string title, string group, string help) : Tool
    where TOptions : ToolOptions
    where TResult : notnull
{
    public override string Name => name;

    public override OptionsSchema Schema => field ??= new OptionsSchema(typeof(TOptions));

    public override V1.Tool Description => field ??= Describe();

    public override object Invoke(ToolOptions options, Job job, Report report) => Run((TOptions)options, job, report);

    /// <summary>Runs the tool as a step of another tool.</summary>
    public TResult Apply(TOptions options, Job job, Report report) => Run(options, job, report);

    /// <summary>What else an analyst might search for, beside the title's and the choices' words.</summary>
    protected abstract string[] Keywords { get; }

    protected abstract TResult Run(TOptions options, Job job, Report report);

    private V1.Tool Describe()
    {
        var description = new V1.Tool
        {
            Name = name,
            Title = title,
            Group = group,
            Help = help,
            Keywords = { Keywords },
        };
        description.Parameters.AddRange(Schema.Parameters.Select(parameter => parameter.Description));
        description.ResultKeys.AddRange(Schema.Outputs.Select(output => output.ResultKey));
        foreach (var property in typeof(TResult).GetProperties())
        {
            string key = JsonNamingPolicy.SnakeCaseLower.ConvertName(property.Name);
            description.ResultKeys.Add(key);
            if (property.GetCustomAttribute<ScalarAttribute>() is { } scalar)
            {
                description.ScalarResults.Add(new V1.ScalarResult { Key = key, Label = scalar.Label });
            }
        }

        description.ResultKeys.Add("warnings");
        return description;
    }
}
