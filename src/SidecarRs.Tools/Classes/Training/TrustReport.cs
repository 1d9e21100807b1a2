using SidecarRs.Methods.Accuracy;
using SidecarRs.Tools.Classes.Scoring;
using SidecarRs.Tools.Framework.Reporting;

namespace SidecarRs.Tools.Classes.Training;

/// <summary>How far the confidence can be trusted, and which labels cannot.</summary>
internal static class TrustReport
{
    private const int MostSuspects = 20;

    public static IEnumerable<Block> Blocks(TrainedClassifier trained) =>
        [
            .. trained.Model.Calibration is null
                ? []
                : Confidence(trained.Scores.Calibrating, trained.Model.Legend.Count),
            .. Suspects(trained.Scores.Suspects),
        ];

    private static IEnumerable<Block> Confidence(WeightedPrediction[] predictions, int classCount)
    {
        var raw = Reliability.Curve(predictions);
        var calibrated = Reliability.Curve(CalibratedByOtherHalf(predictions, classCount));
        double[] levels = [.. raw.Keys.Union(calibrated.Keys).Order()];

        double?[] AtLevels(Dictionary<double, double> curve) =>
            Array.ConvertAll(levels, level => curve.TryGetValue(level, out double right) ? right : (double?)null);

        yield return new Heading("Reliability of the confidence");
        yield return new Paragraph(
            "How often held-out samples were right at each confidence. The confidence raster is the calibrated one."
        );

        var chart = new LineChart(levels, "Confidence", "Share that was right") { AsShares = true };
        yield return chart.Draw(
            new ChartSeries("Perfect", Charts.Grey, levels),
            new ChartSeries("The classifier's own", Charts.Orange, AtLevels(raw)),
            new ChartSeries("Calibrated", Charts.Blue, AtLevels(calibrated))
        );
    }

    /// <summary>Calibrated on the same groups that it is checked on, the line would be straight by construction.</summary>
    private static IEnumerable<WeightedPrediction> CalibratedByOtherHalf(
        WeightedPrediction[] predictions,
        int classCount
    )
    {
        var halves = predictions.ToLookup(prediction => prediction.Group % 2);
        foreach (var half in halves)
        {
            if (ConfidenceCalibration.Fit(halves[1 - half.Key], classCount) is not { } calibration)
            {
                continue;
            }

            foreach (var prediction in half)
            {
                yield return prediction with
                {
                    Confidence = calibration.Apply(prediction.Confidence, prediction.Mapped),
                };
            }
        }
    }

    private static IEnumerable<Block> Suspects(Suspect[] suspects)
    {
        if (suspects.Length == 0)
        {
            yield break;
        }

        yield return new Heading("Samples to check");
        yield return new Paragraph(
            $"Cross-validation mostly gave another class to {Phrase.Count(suspects.Length, "sample area")}. A label may be wrong, or the sample just unusual; "
                + "correct wrong labels, but do not delete right ones, which would flatter the accuracy. "
                + "A feature's number is its $id in QGIS, and places are in the image's CRS."
        );

        var table = new TableBlock(["Where", "Label", "Looks like", .. Cell.Numeric("Contradicted", "Samples")]);
        foreach (var suspect in suspects.Take(MostSuspects))
        {
            table.AddRow(
                Place(suspect),
                suspect.Class,
                suspect.LooksLike,
                Cell.Share(suspect.Contradicted),
                Cell.Count(suspect.Samples)
            );
        }

        yield return table;
    }

    private static string Place(Suspect suspect) =>
        suspect switch
        {
            { Id: { } id } => $"feature {id}, at {suspect.X:G9}, {suspect.Y:G9}",
            { FirstRow: { } row } => $"from row {row}",
            _ => $"{suspect.X:G9}, {suspect.Y:G9}",
        };
}
