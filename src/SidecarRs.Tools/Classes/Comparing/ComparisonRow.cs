using SidecarRs.Geo.Tables;
using SidecarRs.Methods.Accuracy;
using SidecarRs.Tools.Classes.Learners;
using SidecarRs.Tools.Classes.Scoring;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Learning;

namespace SidecarRs.Tools.Classes.Comparing;

/// <summary>One line of a comparison's result.</summary>
/// <param name="BehindBestCi95">This is the interval of the best method's overall accuracy less this one's. It holds for all rows at once.</param>
internal sealed record ComparisonRow(
    string Name,
    string Classifier,
    string? Kernel,
    string Features,
    string? Select,
    int FeatureCount,
    double? OverallAccuracy,
    double? Kappa,
    double Seconds,
    string[]? Selected,
    AccuracyResult Accuracy,
    Interval? Ci95,
    Interval? BehindBestCi95,
    bool WorseThanBest
)
{
    private static readonly (string Name, Func<ComparisonRow, object?> Value)[] Columns =
    [
        ("name", row => row.Name),
        ("classifier", row => row.Classifier),
        ("kernel", row => row.Kernel),
        ("features", row => row.Features),
        ("select", row => row.Select),
        ("feature_count", row => row.FeatureCount),
        ("overall_accuracy", row => row.OverallAccuracy),
        ("ci95_low", row => row.Ci95?.Low),
        ("ci95_high", row => row.Ci95?.High),
        ("worse_than_best", row => row.WorseThanBest ? "yes" : "no"),
        ("kappa", row => row.Kappa),
        ("seconds", row => row.Seconds),
        ("independent", row => Format.Answer(row.Accuracy.Independent)),
    ];

    /// <param name="methodCount">This many methods were compared.</param>
    public static ComparisonRow Of(AssessedMethod measured, AssessedMethod best, int methodCount)
    {
        var compared = measured.Method;
        var assessment = measured.Assessment;
        var accuracy = assessment.ToResult();

        var lead = best.Assessment.LeadOver(assessment, RowDifferences.LevelAmong(methodCount));
        var comparison = new PairedComparison(lead.Winner, best.Assessment.Independence.And(assessment.Independence));
        var classifier = compared.Classifier;
        return new ComparisonRow(
            compared.Name,
            classifier.Classifier.Name,
            Kernel: classifier.Classifier is SvmClassifier
                ? classifier.Settings.Get<SvmSettings>().Kernel.Choice().Value
                : null,
            compared.Features.Name,
            compared.Search?.Name,
            measured.FeatureCount,
            assessment.Matrix.OverallAccuracy,
            assessment.Matrix.Kappa,
            Math.Round(measured.Time.TotalSeconds, 2),
            measured.Model?.Selection?.Selected,
            accuracy,
            Ci95: accuracy.Ci95 is [var low, var high] ? new Interval(low, high) : null,
            BehindBestCi95: ReferenceEquals(measured, best) ? new Interval(0, 0) : lead.Interval,
            WorseThanBest: comparison.FirstIsBetter
        );
    }

    public static void WriteTable(Destination destination, IEnumerable<ComparisonRow> rows)
    {
        string[] header = Array.ConvertAll(Columns, column => column.Name);
        Table.Write(destination, header, rows.Select(row => Array.ConvertAll(Columns, column => column.Value(row))));
    }
}
