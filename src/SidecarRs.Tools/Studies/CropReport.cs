using SidecarRs.Tools.Classes.Learners;
using SidecarRs.Tools.Classes.Scoring;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Learning;

namespace SidecarRs.Tools.Studies;

/// <summary>The parts of study B's report that are its own.</summary>
internal static class CropReport
{
    private const int MostListedDates = 6;

    public static IEnumerable<Block> Dates(SelectionOutcome<int>? search)
    {
        if (search is null)
        {
            yield break;
        }

        yield return new Heading("The best dates");
        yield return new Figures([.. search.Selected.Select(date => new Figure("", date))]);
        var often = search.Frequency.Take(MostListedDates).Select(choice => $"{choice.Name} ({choice.Share:0%})");
        yield return new Paragraph(
            $"These were chosen on all training samples. To measure the accuracy, the search ran again without the test samples. Most often in {Phrase.Count(search.Runs.Count, "run")}, it chose {string.Join(", ", often)}."
        );
    }

    public static IEnumerable<Block> Merged(StudyTable? merged)
    {
        if (merged is null)
        {
            yield break;
        }

        var row = merged.Rows[0];
        yield return new Heading($"With classes merged: {row.Name}");
        yield return new Paragraph(
            $"The dates were searched anew, and are {Phrase.List(row.Selected!)}. With {row.Features}: {row.Accuracy.Headline} "
                + "Unless 'merge' names others, the two classes are those that were confused most."
        );

        yield return AccuracyReport.ClassTable(row.Accuracy, "Class");
    }

    public static IEnumerable<Block> Importance(ImportanceSums onAllDates)
    {
        yield return new Heading("Importance");
        yield return new Paragraph(
            "The out-of-bag accuracy that a forest of all dates loses when a feature is shuffled, summed by date. A difference gives half to each of its dates."
        );
        yield return ForestFindings.Bars(onAllDates.ByDate()!);
        yield return new Paragraph("Summed by band or index.");
        yield return ForestFindings.Bars([.. onAllDates.ByVariable()!.Take(ForestFindings.MostBars)]);
        yield return new Paragraph("The most important single features.");
        yield return ForestFindings.Bars([.. onAllDates.ByFeature().Take(ForestFindings.MostBars)]);
    }
}
