using SidecarRs.Geo.Samples;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Tools.Learning;

/// <summary>What a search chose.</summary>
/// <param name="Chosen">The model takes these features, among the candidates'.</param>
/// <param name="Runs">The search on all training samples comes first, and then those of the folds and repeats.</param>
internal sealed record SelectionOutcome<TTarget>(
    SelectionPlan<TTarget> Plan,
    int[] Chosen,
    IReadOnlyList<SearchRun> Runs
)
{
    private const int MostLoggedNames = 40;

    public LabelledSamples<TTarget> Candidates => Plan.Data.Samples;

    /// <summary>The samples with the chosen features, which remember the samples that they were chosen on.</summary>
    public LabelledSamples<TTarget> KeptSamples
    {
        get
        {
            var kept = Candidates.WithFeatures(Chosen);
            return kept with { Features = kept.Features with { SelectedOn = kept.Fingerprint } };
        }
    }

    public string Title => Plan.Title;

    /// <summary>What is chosen, as a noun.</summary>
    public string Unit => Plan.Unit == SelectionUnit.Date ? "date" : "feature";

    public string[] Names => Plan.Names;

    public string[] Selected => Names.Gather(Runs[0].Chosen.Features);

    public ChoiceShare[] Frequency => ChoiceShare.Of(Runs, Names);

    public string Summary => $"Kept: {Phrase.List(Selected, MostLoggedNames)}.";
}

/// <summary>The share of the searches that chose a feature or a date.</summary>
internal sealed record ChoiceShare(string Name, double Share)
{
    /// <summary>Lists the commonest first, and leaves out what was never chosen.</summary>
    public static ChoiceShare[] Of(IReadOnlyList<SearchRun> runs, string[] names)
    {
        var counts = runs.SelectMany(run => run.Chosen.Features).CountBy(index => index);
        var commonestFirst = counts.OrderByDescending(count => count.Value).ThenBy(count => count.Key);
        return [.. commonestFirst.Select(count => new ChoiceShare(names[count.Key], count.Value / (double)runs.Count))];
    }
}
