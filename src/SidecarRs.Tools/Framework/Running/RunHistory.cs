using SidecarRs.Geo.Kinds;

namespace SidecarRs.Tools.Framework.Running;

/// <summary>Joins what a run's inputs remember with what the tool says of itself.</summary>
internal sealed class RunHistory(Tool tool, ToolOptions options, Source[] sources, WarningRecorder recorder)
{
    // They change how the work is done or shown, and not its method.
    private static readonly string[] Unmentioned = ["threads", "part", "row"];

    private (Source Source, History History)[] Stored =>
        field ??= [.. sources.Select(source => (source, StoredHistory.Of(source)))];

    public History SoFar()
    {
        var earlier = OfInputs();

        // What is said during a study comes from the tools that it runs, and is only a part of its method.
        bool isTold = recorder.Methods.Count > 0 && tool.Description.Group != ToolGroups.Studies;
        string text = string.Join(' ', isTold ? recorder.Methods : recorder.Methods.Prepend(InGeneralWords()));
        var history = earlier.Append(recorder.Inherited).Aggregate(History.None, (all, one) => all.Joined(one));
        return history.Then(new HistoryStep(tool.Name, ToolCatalogue.Version, text)) with { Subject = MainSubject() };
    }

    /// <summary>An output of ours goes on showing the scene from which it was made, whatever its file is called.</summary>
    public Subject? SubjectOf(string parameter)
    {
        var given = Array.FindAll(Stored, input => input.Source.Parameter == parameter);
        var remembered = given is [var only] && only.Source.Extension != ".json" ? only.History.Subject : null;
        var byName = given.Select(input => new Subject(Path.GetFileNameWithoutExtension(input.Source.Name)));
        return remembered ?? recorder.Subjects.GetValueOrDefault(parameter) ?? byName.FirstOrDefault();
    }

    /// <summary>The two dates of a change may have been through different steps, so each says which it is.</summary>
    private IEnumerable<History> OfInputs()
    {
        var byParameter = Stored.ToLookup(input => input.Source.Parameter, input => input.History);
        var before = byParameter["before"].Aggregate(History.None, (all, one) => all.Joined(one));
        var after = byParameter["after"].Aggregate(History.None, (all, one) => all.Joined(one));
        History[] ofDates = before.Steps.SequenceEqual(after.Steps)
            ? [before.Headed("Both dates")]
            : [before.Headed("Earlier date"), after.Headed("Later date")];
        return ofDates.Concat(byParameter.Where(one => one.Key is not ("before" or "after")).SelectMany(one => one));
    }

    private Subject? MainSubject()
    {
        if ((SubjectOf("before"), SubjectOf("after")) is not ({ } before, { } after))
        {
            return SubjectOf("input") ?? SubjectOf("table");
        }

        return before.Dates is null || after.Dates is null
            ? new Subject(TextDirection.Join($"{before}", " → ", $"{after}"))
            : new Subject(
                before.Name == after.Name ? before.Name : TextDirection.Join(before.Name, " → ", after.Name),
                $"{before.Dates} → {after.Dates}"
            );
    }

    /// <summary>Names the tool, and the settings that are not its defaults.</summary>
    private string InGeneralWords()
    {
        var settings = tool.Schema.Parameters.Where(parameter =>
            parameter is { IsInput: false, IsOutput: false }
            && !Unmentioned.Contains(parameter.Name)
            && !parameter.Format(options).SequenceEqual(parameter.Description.Defaults)
        );
        string[] listed = [.. settings.Select(one => $"{one.Description.Label}: {Phrase.List(one.Format(options))}")];
        string how = listed.Length > 0 ? $"({string.Join("; ", listed)})" : "with its default settings";
        return $"The tool “{tool.Description.Title}” was applied {how}.";
    }
}
