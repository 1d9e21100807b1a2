namespace SidecarRs.Tools.Framework.Reporting;

/// <summary>What a tool has to show. Its parts are worked out only if a report was asked for.</summary>
/// <param name="assumptions">Grows while the job runs.</param>
internal sealed class Report(IReadOnlyList<string> assumptions)
{
    private const int MostAssumptionsShown = 12;

    private readonly List<Func<Job, IEnumerable<Block>>> parts = [];

    public void Add(Func<Job, IEnumerable<Block>> part) => parts.Add(part);

    public void Add(Func<IEnumerable<Block>> part) => parts.Add(_ => part());

    /// <summary>It stands in place of the tool's title.</summary>
    public string? Title { get; set; }

    /// <summary>Gives the steps that led to the job's results, as far as it has come.</summary>
    public Func<History> History { get; init; } = () => Methods.Wording.History.None;

    /// <summary>Says what the files of a parameter show.</summary>
    public Func<string, Subject?> SubjectOf { get; init; } = _ => null;

    public Func<string[]> Warnings { get; init; } = () => [];

    /// <summary>A tool sets this if it lists its assumptions itself.</summary>
    public bool HasOwnAssumptions { get; set; }

    /// <summary>What the job has taken to hold for its inputs so far.</summary>
    public IReadOnlyList<string> Assumptions => assumptions;

    /// <param name="warnings">These stand at the top of the page already.</param>
    public IEnumerable<Block> AssumptionsInBrief(IReadOnlyList<string> warnings)
    {
        if (HasOwnAssumptions)
        {
            yield break;
        }

        yield return new Heading("Assumptions");
        string[] others = [.. assumptions.Except(warnings)];
        foreach (string assumption in others.Take(MostAssumptionsShown))
        {
            yield return new Paragraph(assumption);
        }

        if (others.Length < assumptions.Count)
        {
            yield return new Paragraph("What was only guessed of the inputs is among the warnings at the top.");
        }

        yield return new Paragraph(
            assumptions.Count == 0
                ? "None: the inputs were read as their files state."
                : "The tool 'describe' shows all that is assumed of an input."
        );
    }

    public Block[] Build(Job job) => [.. parts.SelectMany(part => part(job))];
}
