using SidecarRs.Methods.Features;
using SidecarRs.Methods.Numerics;
using SidecarRs.Tools.Classes.Learners;
using SidecarRs.Tools.Classes.Scoring;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Learning;

namespace SidecarRs.Tools.Studies;

/// <summary>The overall accuracies of some dates, without and with the gradients and differences.</summary>
/// <param name="IsReal">The two differ by more than chance.</param>
internal sealed record DateCombination(string[] Dates, double? Without, double? With, bool IsReal);

/// <summary>Study B's table of combinations of dates. Every two and every three of the five most important dates make twenty.</summary>
internal static class DateCombinations
{
    private const int MostDates = 5;

    /// <param name="plain">These are the features that are not new: the bands and the indices.</param>
    public static DateCombination[] Measure(
        TrainingData<int> data,
        FeatureSet plain,
        FeatureImportance[] byDate,
        ClassifierOptions forest,
        Job job
    )
    {
        var features = data.Samples.Features;
        string[] labels = [.. features.Times.Select(time => time.Label)];
        int[] steps =
        [
            .. byDate
                .OrderByDescending(date => date.Score)
                .Take(MostDates)
                .Select(date => Array.IndexOf(labels, date.Name))
                .Order(),
        ];
        var sizes = steps.Length == MostDates ? [2, 3] : Enumerable.Range(1, steps.Length);
        int[][] combinations =
        [
            .. sizes
                .SelectMany(size => Numbering.Combinations(steps.Length, size))
                .Select(chosen => steps.Gather(chosen)),
        ];
        var plainNames = plain.Names.ToHashSet();

        DateCombination MeasureOne(int[] dates, int index)
        {
            int[] all =
            [
                .. Enumerable
                    .Range(0, features.Count)
                    .Where(feature => features.Features[feature].Steps.All(dates.Contains)),
            ];
            Assessment? Assess(int[] used) =>
                used.Length == 0
                    ? null
                    : ClassValidation.Assess(data.WithFeatures(used), forest.CreateTrainer, job.Silent());

            job.Report(index / (double)combinations.Length);
            var (without, with) = (
                Assess(Array.FindAll(all, feature => plainNames.Contains(features.Features[feature].Name))),
                Assess(all)
            );
            var comparison =
                without is null || with is null
                    ? null
                    : new PairedComparison(
                        with.LeadOver(without, level: 0.05 / combinations.Length).Winner,
                        with.Independence
                    );
            return new DateCombination(
                labels.Gather(dates),
                without?.Matrix.OverallAccuracy,
                with?.Matrix.OverallAccuracy,
                comparison is { FirstIsBetter: true } or { SecondIsBetter: true }
            );
        }

        return [.. combinations.Select(MeasureOne)];
    }

    public static IEnumerable<Block> Blocks(DateCombination[] combinations)
    {
        yield return new Heading("Combinations of dates");
        yield return new Paragraph(
            "Overall accuracies in one run, on the bands and indices of the most important dates, and with their gradients and differences too. "
                + "The importance was measured on all training samples, so figures from folds may be slightly too high."
        );
        var table = new TableBlock([
            "Dates",
            .. Cell.Numeric("Without the new features", "With them"),
            "The difference",
        ]);
        foreach (var one in combinations)
        {
            table.AddRow(
                string.Join(", ", one.Dates),
                Cell.Share(one.Without),
                Cell.Share(one.With),
                one.IsReal ? "is real" : "may be chance"
            );
        }

        yield return table;
    }
}
