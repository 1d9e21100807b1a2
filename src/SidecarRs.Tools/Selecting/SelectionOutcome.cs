using SidecarRs.Geo.Samples;
using SidecarRs.Methods.Accuracy;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Selection;
using SidecarRs.Tools.Reports;
using SidecarRs.Tools.Validating;

namespace SidecarRs.Tools.Selecting;

/// <summary>What a search chose, and how that compares with all features.</summary>
/// <param name="Chosen">The features that the model takes, among the candidates'.</param>
/// <param name="Runs">The one on all training samples first, then those that measured its accuracy.</param>
/// <param name="Baseline">Of all features, on the same held-out samples.</param>
internal sealed record SelectionOutcome(
    SelectionPlan Plan,
    int[] Chosen,
    IReadOnlyList<SearchRun> Runs,
    Assessment? Baseline
)
{
    private const int MostLoggedNames = 40;

    public LabelledSamples Candidates => Plan.Data.Samples;

    /// <summary>With the chosen features, which remember the samples that they were chosen on.</summary>
    public LabelledSamples KeptSamples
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

    /// <summary>Of the chosen features over all; null where accuracy was not measured.</summary>
    public Lead? Gain(Assessment? assessment) => Baseline is null ? null : assessment?.LeadOver(Baseline);

    /// <summary>True only for a gain that is more than chance, on independent samples.</summary>
    public bool? Helped(Assessment? assessment) =>
        Gain(assessment) is { } gain ? gain.Winner == Winner.First && assessment!.Dependence is null : null;

    public string Verdict(Assessment? assessment)
    {
        if (Gain(assessment) is not { } gain)
        {
            return $"{Phrase.Count(Selected.Length, Unit)} were kept. Nothing was held out, so it is not known whether that helped.";
        }

        string figures =
            $"Overall accuracy is {Format.Percent(assessment!.Matrix.OverallAccuracy)} with the chosen {Unit}s and {Format.Percent(Baseline!.Matrix.OverallAccuracy)} with all, "
            + $"a gain of {Format.Share(gain.Value, gain.Interval?.ToArray())}.";
        if (assessment.Dependence is not null)
        {
            return $"The samples are not independent, so they cannot tell what selection did. {figures}";
        }

        return gain.Winner switch
        {
            Winner.First => $"Selection helped, by more than chance, on samples that the search never saw. {figures}",
            Winner.Second => $"Selection did not help accuracy but lowered it, by more than chance. {figures}",
            Winner.Neither =>
                $"Selection did not help accuracy by more than chance; it makes the model smaller. {figures}",
            _ => $"The groups of samples are too few to tell what selection did. {figures}",
        };
    }

    public void Announce(Assessment? assessment, Job job)
    {
        job.Log($"Kept: {Phrase.List(Selected, MostLoggedNames)}.");
        if (Helped(assessment) == false)
        {
            job.Warn(Verdict(assessment));
        }
        else
        {
            job.Log(Verdict(assessment));
        }
    }
}

internal sealed record ChoiceShare(string Name, double Share)
{
    /// <summary>The commonest first; what was never chosen is left out.</summary>
    public static ChoiceShare[] Of(IReadOnlyList<SearchRun> runs, string[] names)
    {
        var counts = runs.SelectMany(run => run.Chosen.Features).CountBy(index => index);
        var commonestFirst = counts.OrderByDescending(count => count.Value).ThenBy(count => count.Key);
        return [.. commonestFirst.Select(count => new ChoiceShare(names[count.Key], count.Value / (double)runs.Count))];
    }
}
