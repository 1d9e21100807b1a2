using System.Text.RegularExpressions;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Tools.Framework.Running;

/// <summary>
/// Passes each different warning and assumption on once, and keeps it for the result and the report. Warnings that differ only in
/// their names and numbers are of one kind, and many of a kind become one.
/// </summary>
internal sealed partial class WarningRecorder(IJobListener? listener) : IJobListener
{
    // Two of a kind are easier to read as they are.
    private const int FewestToJoin = 3;
    private const int MostListed = 100;

    private readonly List<WarningKind> kinds = [];
    private readonly Lock guard = new();

    /// <summary>Every message goes through this first.</summary>
    public Func<string, string> Reword { get; init; } = message => message;

    /// <summary>The serious ones come first, and those that hold for many inputs last.</summary>
    public string[] Warnings =>
        [.. kinds.OrderBy(kind => (!kind.IsSerious, kind.Messages.Count >= FewestToJoin)).SelectMany(Join)];

    public List<string> Assumptions { get; } = [];

    public History Inherited { get; private set; } = History.None;

    public List<string> Methods { get; } = [];

    /// <summary>These are by the names of their parameters.</summary>
    public Dictionary<string, Subject> Subjects { get; } = [];

    /// <summary>Every warning as it was given, before any were joined.</summary>
    public string[] SingleWarnings => [.. kinds.SelectMany(kind => kind.Messages)];

    public void Assume(string message)
    {
        message = Reword(message);
        lock (guard)
        {
            if (Assumptions.Contains(message))
            {
                return;
            }

            Assumptions.Add(message);
            if (!kinds.Any(kind => kind.Messages.Contains(message)))
            {
                listener?.Log(message);
            }
        }
    }

    public void Describe(string method)
    {
        lock (guard)
        {
            if (!Methods.Contains(method))
            {
                Methods.Add(method);
            }
        }
    }

    public void Inherit(History history)
    {
        lock (guard)
        {
            Inherited = Inherited.Joined(history);
        }
    }

    public void Introduce(string parameter, Subject subject)
    {
        lock (guard)
        {
            Subjects.TryAdd(parameter, subject);
        }
    }

    public void Progress(double fraction, string stage) => listener?.Progress(fraction, stage);

    public void Log(string message) => listener?.Log(Reword(message));

    public void Warn(string message) => Record(Reword(message), isSerious: false);

    public void WarnFirst(string message) => Record(Reword(message), isSerious: true);

    /// <summary>The first warning of a kind is passed on at once. This passes on the others, when the job has no more to say.</summary>
    public void PassOnTheRest()
    {
        foreach (var kind in kinds.Where(kind => kind.Messages.Count > 1))
        {
            listener?.Warn(
                kind.Messages.Count < FewestToJoin
                    ? kind.Messages[1]
                    : $"{FirstSentence(kind.Messages[0])} {TheRest(kind)}"
            );
        }
    }

    private static string FirstSentence(string message) => SentenceEnd().Split(message)[0].TrimEnd('.') + ".";

    private static IEnumerable<string> Join(WarningKind kind) =>
        kind.Messages.Count < FewestToJoin ? kind.Messages : [$"{kind.Messages[0]} {TheRest(kind)}"];

    /// <summary>Lists the names and numbers in which the later warnings differ from the first.</summary>
    private static string TheRest(WarningKind kind)
    {
        string[][] details =
        [
            .. kind.Messages.Select(message => Detail().Matches(message).Select(match => match.Value).ToArray()),
        ];
        int[] differing =
        [
            .. Enumerable.Range(0, details[0].Length).Where(place => details.DistinctBy(own => own[place]).Count() > 1),
        ];
        string Describe(string[] own) =>
            own.Gather(differing).Distinct().ToArray() is [var first, .. { Length: > 0 } more]
                ? $"{first} ({string.Join(", ", more)})"
                : own[differing[0]];

        return $"The same holds for {details.Length - 1} more: {Phrase.List(details.Skip(1).Select(Describe), MostListed)}.";
    }

    private void Record(string message, bool isSerious)
    {
        string[] wording = Detail().Split(message);
        lock (guard)
        {
            var kind = kinds.Find(other => other.Wording.SequenceEqual(wording));
            if (kind is null)
            {
                kinds.Insert(isSerious ? 0 : kinds.Count, new WarningKind(wording, isSerious, [message]));
                listener?.Warn(message);
            }
            else if (!kind.Messages.Contains(message))
            {
                kind.Messages.Add(message);
            }
        }
    }

    // This matches a list of quoted names, a date or a number. An apostrophe inside a word begins no name.
    [GeneratedRegex(
        @"(?<!\w)'.*?'(?!\w)(, '.*?'(?!\w))*|(?<![\w-])-?t?[0-9]+([-.,][0-9]+)*%?",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex Detail();

    [GeneratedRegex(@"\. |; ")]
    private static partial Regex SentenceEnd();

    private sealed record WarningKind(string[] Wording, bool IsSerious, List<string> Messages);
}
