using SidecarRs.Tools.Classes.Comparing;
using SidecarRs.Tools.Classes.Scoring;
using SidecarRs.Tools.Framework.Reporting;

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

/// <summary>Study C's table: for each set of features, each date's kappa and that of the from-to map.</summary>
internal sealed class ChangeTable
{
    // With fewer changed places, one of them moves the figures for change by over ten points.
    private const int FewChangedGroups = 10;

    private const string Kappa = "0.00";

    private readonly Assessment? ofTheMap;

    public ChangeTable(StudyTable before, StudyTable after, FromToAssessment fromTo, Job job)
    {
        var rows = new List<ChangeRow>();
        foreach (var earlier in before.Measured)
        {
            string name = earlier.Method.Name;
            if (Array.Find(after.Measured, one => one.Method.Name == name) is not { } later)
            {
                continue;
            }

            var assessed = fromTo.Of(earlier, later, job);
            rows.Add(
                new ChangeRow(
                    name,
                    before.RowOf(earlier),
                    after.RowOf(later),
                    assessed?.FromTo.ToResult(),
                    assessed?.Changed.ToResult().Classes[1]
                )
            );
            if (name == ChangeDate.MappedRow)
            {
                ofTheMap = assessed?.FromTo;
                WarnOfThinEvidence(assessed?.Changed, job);
            }
        }

        Rows = [.. rows];
        if (Mapped is { Before.WorseThanBest: true } or { After.WorseThanBest: true })
        {
            job.Warn(
                "The maps are the genetic algorithm's, as in the paper, but another row is better by more than chance; map with 'compare-classifiers' for the best."
            );
        }
    }

    public ChangeRow[] Rows { get; }

    public ChangeRow? Mapped => Array.Find(Rows, row => row.Name == ChangeDate.MappedRow);

    public IEnumerable<Block> Blocks()
    {
        yield return new Heading("Kappa of each date and of the from-to map");
        if (Mapped?.FromTo is { } headline)
        {
            yield return new Figures(
                Figure.Of("Kappa of the from-to map", headline.Kappa, headline.KappaCi95, Kappa),
                Figure.Of("Its overall accuracy", headline.OverallAccuracy, headline.Ci95)
            );
        }

        yield return new Paragraph(
            $"{ofTheMap?.Method ?? Mapped?.Before.Accuracy.Method} No search had seen the samples that judge it. "
                + "In brackets are the 95% intervals; where they overlap widely, the rows are not ranked. The row in bold made the maps."
        );
        yield return TableOf(["Number, earlier", "Number, later", "Earlier map", "Later map", "From-to map"], row =>
            [
                Cell.Count(row.Before.FeatureCount),
                Cell.Count(row.After.FeatureCount),
                KappaOf(row.Before.Accuracy),
                KappaOf(row.After.Accuracy),
                KappaOf(row.FromTo),
            ]
        );

        if (ofTheMap is not null)
        {
            yield return new Heading("Change or no change");
            yield return new Paragraph(
                "Ground that stayed as it was counts in the kappa above, and can hide how badly change is mapped. These figures are of the changed places alone."
            );
            yield return TableOf(
                ["Share of the real change that was found", "Share of the mapped change that is real"],
                row =>
                    [
                        Cell.Share(row.Changed?.ProducersAccuracy, row.Changed?.ProducersCi95),
                        Cell.Share(row.Changed?.UsersAccuracy, row.Changed?.UsersCi95),
                    ]
            );
            foreach (var block in AccuracyReport.Matrix(ofTheMap, "Error matrix of the from-to map"))
            {
                yield return block;
            }
        }

        yield return new Heading("Features that the genetic algorithm chose");
        yield return new Paragraph($"Earlier image: {string.Join(", ", Mapped?.Before.Selected ?? [])}.");
        yield return new Paragraph($"Later image: {string.Join(", ", Mapped?.After.Selected ?? [])}.");
    }

    private static Cell KappaOf(AccuracyResult? accuracy) => Cell.Share(accuracy?.Kappa, accuracy?.KappaCi95, Kappa);

    private static void WarnOfThinEvidence(Assessment? changed, Job job)
    {
        if (changed is null)
        {
            job.Warn(
                "No place was judged on both dates, so the from-to map has no kappa; label the same polygons or points for each date."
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
                $"Change is judged by only {Phrase.Count(groups, "group")} of samples; label more places that changed."
            );
        }
    }

    private TableBlock TableOf(string[] headings, Func<ChangeRow, Cell[]> figuresOf)
    {
        var table = new TableBlock(["Features", .. Cell.Numeric(headings)]);
        foreach (var row in Rows)
        {
            Cell[] cells = [row.Name, .. figuresOf(row)];
            table.AddRow(row.Name == ChangeDate.MappedRow ? Cell.InBold(cells) : cells);
        }

        return table;
    }
}
