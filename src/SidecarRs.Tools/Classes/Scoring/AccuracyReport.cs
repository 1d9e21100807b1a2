using SidecarRs.Methods.Accuracy;
using SidecarRs.Tools.Framework.Reporting;

namespace SidecarRs.Tools.Classes.Scoring;

internal static class AccuracyReport
{
    // Beyond this a matrix is too wide to read, and its cells swell the file.
    private const int MostMatrixClasses = 60;

    /// <param name="hasChart">Where other figures are the ones to publish, only those are charted.</param>
    public static IEnumerable<Block> Blocks(Assessment? assessment, string heading = "Accuracy", bool hasChart = true)
    {
        if (assessment is null)
        {
            const string Advice =
                "Accuracy was not measured. Give validation samples, or use two or more folds with several polygons a class.";
            return [new Heading(heading), new Paragraph(Advice)];
        }

        return
        [
            new Heading(heading),
            .. Overall(assessment),
            .. OverRepeats(assessment),
            .. Matrix(assessment, withErrors: false),
            .. ByClass(assessment).Where(block => hasChart || block is not Chart),
        ];
    }

    private static IEnumerable<Block> Overall(Assessment assessment)
    {
        var result = assessment.ToResult();
        yield return new Figures(
            Figure.Of(
                result.Independent == false ? "Overall accuracy, not independent" : "Overall accuracy",
                result.OverallAccuracy,
                result.Ci95
            ),
            Figure.Of("Kappa", result.Kappa, result.KappaCi95, "0.000"),
            new($"Samples checked, in {Phrase.Count(result.Groups, "group")}", $"{result.Samples:N0}")
        );
        string population = result.WeightedByDesign
            ? "Each point counts by the area that it stands for, so the figures describe the sampled area. Only the matrix shows plain counts."
            : "The figures count samples; they hold for the map's area only as far as the samples represent it. "
                + "The intervals rest on the groups, so more and smaller patches narrow them, and larger ones hardly do.";
        yield return new Paragraph($"{assessment.Method} {population}");
    }

    private static IEnumerable<Block> OverRepeats(Assessment assessment)
    {
        if (assessment.Repeats is not { } repeats)
        {
            yield break;
        }

        static Cell MeanAndSd(Spread spread) =>
            new($"{Format.Percent(spread.Mean)} ± {Format.Percent(spread.Sd)}", IsNumber: true);

        yield return new Paragraph(
            $"Over the {repeats.Count} runs, as mean ± standard deviation: overall accuracy {MeanAndSd(repeats.OverallAccuracy).Text}, "
                + $"kappa {Format.Number(repeats.Kappa.Mean)} ± {Format.Number(repeats.Kappa.Sd)}. The runs share their samples, so this is not a confidence interval."
        );

        var table = new TableBlock(["Class", .. Cell.Numeric("Producer's accuracy", "User's accuracy")]);
        foreach (var (entry, spread) in assessment.Classes.Zip(repeats.Classes))
        {
            table.AddRow(Cell.Of(entry), MeanAndSd(spread.ProducersAccuracy), MeanAndSd(spread.UsersAccuracy));
        }

        yield return table;
    }

    /// <param name="withErrors">The errors of omission and commission stand in the margins, for a report that has no table of them.</param>
    public static IEnumerable<Block> Matrix(
        Assessment assessment,
        string heading = "Error matrix",
        bool withErrors = true
    )
    {
        var matrix = assessment.Matrix;
        var classes = assessment.Classes;
        yield return new Heading(heading);
        if (classes.Count > MostMatrixClasses)
        {
            yield return new Paragraph(
                $"With more than {MostMatrixClasses} classes the matrix is not drawn; it is in the tool's result."
            );
            yield break;
        }

        yield return new Paragraph(
            "Rows are the mapped classes and columns the reference classes, so the diagonal is right."
        );

        var labels = Enumerable.Range(0, classes.Count);
        var errors = withErrors ? assessment.ToResult().Classes : [];
        var table = new TableBlock([
            "Map ↓  Reference →",
            .. Cell.Numeric([.. classes.Select(entry => entry.Name), "Total"]),
            .. withErrors ? Cell.Numeric("Commission error") : [],
        ]);
        foreach (int mapped in labels)
        {
            var counts = labels.Select(reference => MatrixCell(matrix, mapped, reference));
            Cell[] commission = withErrors ? [Cell.Share(errors[mapped].CommissionError)] : [];
            table.AddRow([
                Cell.Of(classes[mapped]),
                .. counts,
                Cell.Count(matrix.Mapped(mapped), Emphasis.Total),
                .. commission,
            ]);
        }

        var totals = labels.Select(label => Cell.Count(matrix.Reference(label), Emphasis.Total));
        table.AddRow([
            new Cell("Total", Emphasis: Emphasis.Total),
            .. totals,
            Cell.Count(matrix.Total, Emphasis.Total),
        ]);
        if (withErrors)
        {
            table.AddRow(["Omission error", .. errors.Select(ofClass => Cell.Share(ofClass.OmissionError))]);
        }

        yield return table;
    }

    /// <summary>Lists each class's producer's and user's accuracy with their intervals.</summary>
    public static TableBlock ClassTable(AccuracyResult accuracy, string heading)
    {
        var table = new TableBlock([heading, .. Cell.Numeric("Producer's accuracy", "User's accuracy")]);
        foreach (var own in accuracy.Classes)
        {
            table.AddRow(
                own.Name,
                Cell.Share(own.ProducersAccuracy, own.ProducersCi95),
                Cell.Share(own.UsersAccuracy, own.UsersCi95)
            );
        }

        return table;
    }

    private static Cell MatrixCell(ErrorMatrix matrix, int mapped, int reference)
    {
        long count = matrix.Counts[mapped][reference];
        if (mapped == reference)
        {
            return Cell.Count(count, Emphasis.Right);
        }

        return Cell.Count(count, count > 0 ? Emphasis.Wrong : Emphasis.None);
    }

    private static IEnumerable<Block> ByClass(Assessment assessment)
    {
        yield return new Heading("Accuracy by class");
        yield return new Paragraph(
            "Producer's accuracy: how much of the class the map found. User's accuracy: how much of what the map calls the class really is. In brackets are the 95% intervals."
        );

        var results = assessment.ToResult().Classes;
        var numbers = Cell.Numeric(
            "Code",
            "Producer's accuracy",
            "User's accuracy",
            "Omission error",
            "Commission error",
            "F1"
        );
        var table = new TableBlock(["Class", .. numbers]);
        foreach (var (entry, result) in assessment.Classes.Zip(results))
        {
            table.AddRow(
                Cell.Of(entry),
                Cell.Number(entry.Code, "0"),
                Cell.Share(result.ProducersAccuracy, result.ProducersCi95),
                Cell.Share(result.UsersAccuracy, result.UsersCi95),
                Cell.Share(result.OmissionError),
                Cell.Share(result.CommissionError),
                Cell.Share(result.F1, result.F1Ci95, "0.00")
            );
        }

        yield return table;

        var producers = new ChartSeries(
            "Producer's accuracy",
            Charts.Blue,
            [.. results.Select(result => result.ProducersAccuracy)]
        );
        var users = new ChartSeries(
            "User's accuracy",
            Charts.Orange,
            [.. results.Select(result => result.UsersAccuracy)]
        );
        yield return Charts.Bars(
            [.. results.Select(result => result.Name)],
            "Accuracy",
            asShares: true,
            producers,
            users
        );
    }
}
