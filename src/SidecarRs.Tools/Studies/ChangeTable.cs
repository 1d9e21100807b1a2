using SidecarRs.Methods.Selection;
using SidecarRs.Tools.Classes.Comparing;
using SidecarRs.Tools.Classes.Scoring;
using SidecarRs.Tools.Learning;

namespace SidecarRs.Tools.Studies;

/// <param name="FromTo">This is the accuracy by transition. Like the next, it is null if no place has a label on both dates.</param>
/// <param name="Changed">This is the accuracy of the class "changed", whatever changed into what.</param>
internal sealed record ChangeRow(
    string Name,
    ComparisonRow Before,
    ComparisonRow After,
    AccuracyResult? FromTo,
    ClassAccuracy? Changed
);

/// <summary>One set of features on both dates.</summary>
internal sealed record DatePair(AssessedMethod Before, AssessedMethod After, Assessment? FromTo, ChangeRow Row);

/// <summary>Study C's table: for each set of features, each date's accuracy and that of the from-to map.</summary>
internal sealed class ChangeTable
{
    // With fewer changed places, one of them moves the figures for change by over ten points.
    private const int FewChangedGroups = 10;

    /// <param name="chosenRow">If this is null, the best row makes the maps.</param>
    public ChangeTable(StudyTable before, StudyTable after, FromToAssessment fromTo, string? chosenRow, Job job)
    {
        var pairs = new List<DatePair>();
        foreach (var earlier in before.Measured)
        {
            string name = earlier.Method.Name;
            if (Array.Find(after.Measured, one => one.Method.Name == name) is { } later)
            {
                var assessed = fromTo.Of(earlier, later, job);
                var row = new ChangeRow(
                    name,
                    before.RowOf(earlier),
                    after.RowOf(later),
                    assessed?.FromTo.ToResult(),
                    assessed?.Changed.ToResult().Classes[1]
                );
                pairs.Add(new DatePair(earlier, later, assessed?.FromTo, row));
            }
        }

        Pairs = [.. pairs];
        var bestFirst = pairs
            .OrderByDescending(pair => pair.Row.FromTo?.Kappa)
            .ThenByDescending(pair => pair.Row.Before.Kappa + pair.Row.After.Kappa)
            .ThenBy(pair => pair.Row.Before.FeatureCount + pair.Row.After.FeatureCount);
        IsBestMapped = chosenRow is null;
        Mapped = bestFirst.FirstOrDefault(pair => IsBestMapped || pair.Row.Name == chosenRow)
            ?? throw new InputException(
                "samples",
                "the row that is to make the maps does not suit them on both dates; see the warnings."
            );
        job.Log($"The maps are made by the row '{Mapped.Row.Name}'.");
        WarnOfThinEvidence(fromTo.Of(Mapped.Before, Mapped.After, job)?.Changed, job);

        Differences = pairs.TrueForAll(pair => pair.FromTo is not null)
            ? StudyTable.Compare([.. pairs.Select(pair => (pair.Row.Name, pair.FromTo!))])
            : null;
        if (PairCalled(ChangeDate.DistanceRow) is { } byDistance)
        {
            double ThresholdOf(AssessedMethod date) =>
                Rankings.JeffriesMatusitaThreshold(date.Model!.Samples.Set, job.Silent());
            Thresholds = [ThresholdOf(byDistance.Before), ThresholdOf(byDistance.After)];
        }
    }

    public DatePair[] Pairs { get; }

    public DatePair Mapped { get; }

    public bool IsBestMapped { get; }

    /// <summary>This compares the from-to maps. It is null if no place has a label on both dates.</summary>
    public RowDifferences? Differences { get; }

    /// <summary>These are the thresholds of the Jeffries-Matusita distance that were chosen for the two dates.</summary>
    public double[]? Thresholds { get; }

    public DatePair? PairCalled(string name) => Array.Find(Pairs, pair => pair.Row.Name == name);

    private static void WarnOfThinEvidence(Assessment? changed, Job job)
    {
        if (changed is null)
        {
            job.Warn(
                "No place was tested on both dates, so the from-to map has no kappa; label the same polygons or points for each date."
            );
            return;
        }

        int groups = changed.Groups.Where((_, place) => changed.Reference[place] == 1).Distinct().Count();
        if (groups == 0)
        {
            job.WarnFirst(
                "No sample changes its class between the dates, so the from-to map's kappa says nothing of real change; check that each date has its own class field."
            );
        }
        else if (groups < FewChangedGroups)
        {
            job.Warn(
                $"Change is tested on only {Phrase.Count(groups, "group")} of samples; label more places that changed."
            );
        }
    }
}
