using SidecarRs.Methods.Features;
using SidecarRs.Tools.Classes.Comparing;
using SidecarRs.Tools.Classes.Scoring;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Learning;

namespace SidecarRs.Tools.Studies;

/// <summary>The result of a study that compares ways to classify.</summary>
/// <param name="Accuracy">This is the accuracy of the map.</param>
/// <param name="Mapped">The name of the map's row.</param>
/// <param name="Rows">These are in the paper's order.</param>
internal record StudyResult(AccuracyResult? Accuracy, string Mapped, ComparisonRow[] Rows, RealDifference[] Differences)
    : AssessedResult(Accuracy);

/// <summary>A paper's table: ways to classify, measured on the same held-out samples.</summary>
internal sealed class StudyTable
{
    private readonly AssessedMethod[] ranked;

    public StudyTable(ComparedMethod[] methods, Job job)
    {
        ranked = MethodRanking.Run(methods, job);
        Measured = [.. ranked.OrderBy(one => Array.FindIndex(methods, other => ReferenceEquals(other, one.Method)))];
        Rows = Array.ConvertAll(Measured, one => ComparisonRow.Of(one, Best, ranked.Length));
        Differences = Compare([.. Measured.Select(one => (one.Method.Name, one.Assessment))]);
    }

    public RowDifferences Differences { get; }

    /// <summary>The methods in the paper's order, without any that the data did not suit.</summary>
    public AssessedMethod[] Measured { get; }

    public ComparisonRow[] Rows { get; }

    public AssessedMethod Best => ranked[0];

    public IEnumerable<ComparisonRow> BestFirst => ranked.Select(RowOf);

    public static RowDifferences Compare((string Name, Assessment Assessment)[] rows) =>
        new(
            [.. rows.Select(row => row.Name)],
            (first, second, level) => rows[first].Assessment.LeadOver(rows[second].Assessment, level),
            rows.Select(row => row.Assessment.Independence).Aggregate((one, other) => one.And(other))
        );

    public AssessedMethod BestOf(Func<ComparedMethod, bool> mayMap) =>
        Array.Find(ranked, one => mayMap(one.Method))
        ?? throw new InputException(
            "samples",
            "no way of classifying that could make the map suits them; see the warnings."
        );

    public ComparisonRow RowOf(AssessedMethod one) =>
        Rows[Array.FindIndex(Measured, other => ReferenceEquals(other, one))];

    public StudyResult ResultFor(AssessedMethod mapped) =>
        new(RowOf(mapped).Accuracy, mapped.Method.Name, Rows, Differences.Real);

    /// <param name="what">The rows differ in, as a heading.</param>
    public IEnumerable<Block> Overall(string what) => [.. Accuracies(what), .. Differences.Blocks("overall accuracy")];

    /// <summary>Draws how the score of each row's search rose.</summary>
    public IEnumerable<Block> Courses()
    {
        var searches = Measured.Where(one => one.Model?.Selection is not null);
        return SearchReport.Courses(
            "Course of the searches",
            "Iteration",
            [.. searches.Select(one => (one.Method.Name, one.Model!.Selection!.Runs[0]))]
        );
    }

    private IEnumerable<Block> Accuracies(string what)
    {
        yield return new Heading("Overall accuracy");
        yield return new Paragraph(
            $"{Best.Assessment.Method} All rows were tested on the same samples, which no search had seen. In brackets are the 95% intervals. "
                + "The best row, in bold, was picked from several, so its figures are slightly too high."
        );

        var table = new TableBlock([
            what,
            .. Cell.Numeric("Number of features", "Overall accuracy", "Kappa"),
            "Against the best",
        ]);
        foreach (var (measured, row) in Measured.Zip(Rows))
        {
            bool isBest = ReferenceEquals(measured, Best);
            Cell[] cells =
            [
                row.Name,
                Cell.Count(row.FeatureCount),
                Cell.Share(row.OverallAccuracy, row.Accuracy.Ci95),
                Cell.Share(row.Kappa, row.Accuracy.KappaCi95, "0.00"),
                isBest ? "" : ComparisonReport.AgainstTheBest(row),
            ];
            table.AddRow(isBest ? Cell.InBold(cells) : cells);
        }

        yield return table;
    }

    /// <summary>A line for each row and a column for each class.</summary>
    public IEnumerable<Block> ByClass(string what)
    {
        yield return new Heading("Producer's accuracy of each class");
        yield return new Paragraph("How much of the class was found.");
        yield return ClassTable(what, accuracy => accuracy.ProducersAccuracy);
        yield return new Heading("User's accuracy of each class");
        yield return new Paragraph(
            "How much of what was called the class really is. The tool's result holds every interval."
        );
        yield return ClassTable(what, accuracy => accuracy.UsersAccuracy);
    }

    /// <summary>What each search kept when it ran on all training samples.</summary>
    public IEnumerable<Block> Chosen()
    {
        yield return new Heading("Chosen features");
        foreach (var searched in Measured.Where(one => one.Model is not null))
        {
            var features = searched.Model!.Model.Features.Features;
            var names = features.Select(feature =>
                feature is BandFeature { Wavelength: double nm } ? $"{nm:0} nm" : feature.Name
            );
            yield return new Paragraph($"{searched.Method.Name} ({features.Count}): {string.Join(", ", names)}.");
        }
    }

    private TableBlock ClassTable(string what, Func<ClassAccuracy, double?> figure)
    {
        var classes = Best.Assessment.Classes;
        var table = new TableBlock([what, .. Cell.Numeric([.. classes.Select(entry => entry.Name)])]);
        foreach (var row in Rows)
        {
            table.AddRow([row.Name, .. row.Accuracy.Classes.Select(ofClass => Cell.Share(figure(ofClass)))]);
        }

        return table;
    }
}
