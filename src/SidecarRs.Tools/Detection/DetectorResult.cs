using SidecarRs.Geo.Tables;

namespace SidecarRs.Tools.Detection;

/// <param name="Auc">This was measured on ground that the search had not seen.</param>
internal sealed record DetectorRow(
    string Method,
    string Target,
    int FeatureCount,
    double TrainingAuc,
    double Auc,
    string[] Selected,
    int? Evaluations,
    double[]? Ci95
)
{
    public static void WriteTable(Destination destination, IEnumerable<DetectorRow> rows)
    {
        string[] header = ["method", "target", "feature_count", "training_auc", "auc", "ci95_low", "ci95_high"];
        static object?[] CellsOf(DetectorRow row) =>
            [row.Method, row.Target, row.FeatureCount, row.TrainingAuc, row.Auc, row.Ci95?[0], row.Ci95?[1]];

        Table.Write(destination, header, rows.Select(CellsOf));
    }
}

/// <summary>The figures of the detector that was kept, and the rows of all.</summary>
internal record DetectorResult(
    [property: Scalar("AUC on unseen ground")] double Auc,
    [property: Scalar("AUC on the training ground")] double TrainingAuc,
    [property: Scalar("Suggested threshold")] double Threshold,
    DetectorRow[] Detectors,
    string Validation,
    double[]? Ci95,
    bool Independent
)
{
    public DetectorResult(DetectorTraining trained, TestedDetector kept, double threshold)
        : this(
            kept.Unseen.Auc,
            kept.Training.Auc,
            threshold,
            Array.ConvertAll(trained.Detectors, one => one.Row),
            trained.Split.Method,
            kept.Row.Ci95,
            Independent: trained.Split.Independence.Holds
        ) => Dates = trained.KeyDates;

    /// <summary>These are the key dates. They are null unless a number of dates was asked for.</summary>
    public string[]? Dates { get; }
}
