using SidecarRs.Geo.Images;
using SidecarRs.Geo.Tables;
using SidecarRs.Methods.Detection;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Inputs;

namespace SidecarRs.Tools.Detection;

internal sealed class MeasureRoc()
    : Tool<MeasureRoc.Options, MeasureRoc.Result>(
        "roc",
        "ROC curve and AUC",
        ToolGroups.Accuracy,
        """
        Measures how well a map of scores separates targets from background, and suggests a threshold.

        The AUC is the chance that a target pixel scores higher than a background pixel: 0.5 is guessing, and 1 is perfect. Ground that helped to make the scores is left out where they remember it. A target without a score counts as missed.
        """
    )
{
    private const int MostListedPoints = 1000;

    protected override string[] Keywords =>
        ["receiver operating characteristic", "false alarm", "detection rate", "threshold"];

    protected override Result Run(Options options, Job job, Report report)
    {
        var plan = job.Plan();
        var readingTruth = plan.Add(1, "Reading the truth");
        var counting = plan.Add(4, "Counting");

        var images = ImageSeries
            .Open([options.Input], options.Reading.For(dates: [], numberedBands: []), job)
            .Within(options.Mask, extent: [], job);
        var scores = images.BindOwn(images.UsableBands([options.Band], job, "band"));
        var truth = options.Truth.Open(images.Grid, readingTruth.Begin());
        var measured = RocMeasurement.Take(scores, truth, options.Tolerance, counting.Begin());
        Announce(measured, options.Tolerance, job);

        var roc = measured.Roc;
        var curve = roc.Curve();
        var suggested = roc.Suggested();
        var precision = ThresholdPrecision.Of(roc, suggested);
        var balanced = ThresholdPrecision.Of(roc, roc.Balanced());
        string ofThresholds = DescribeThresholds(precision, balanced, job);
        var rates = Array.ConvertAll(options.FalseAlarmRates, rate => RateAt(curve, rate, measured));
        if (options.Output is not null)
        {
            var rows = curve.Select(point =>
                new object?[] { point.Threshold, point.FalseAlarmRate, point.DetectionRate }
            );
            Table.Write(options.Output, ["threshold", "false_alarm_rate", "detection_rate"], rows);
        }

        report.Add(() => Blocks(measured, ofThresholds, rates, options.Tolerance));
        report.Add(() => RocReport.Blocks(("Scores", Charts.Blue, roc)));

        int spacing = ((curve.Length - 1) / MostListedPoints) + 1;
        RocPoint[] listed = [.. curve.Chunk(spacing).Select(points => points[^1])];
        return new Result(roc.Auc, suggested.Threshold, suggested, rates, listed, roc.Targets, roc.Background)
        {
            Ci95 = measured.AucCi95?.ToArray(),
            Independent = measured.Independence.Answer,
            Precision = precision.Precision,
            MarkedPerTarget = precision.MarkedPerTarget,
            BestF1 = balanced,
            ChanceAuc = measured.ChanceAuc,
            MissedTargets = roc.Missed,
            MaskedTargets = measured.MaskedTargets,
        };
    }

    /// <summary>A rare target has so much background that even a low false-alarm rate marks mostly background.</summary>
    private static string DescribeThresholds(ThresholdPrecision suggested, ThresholdPrecision balanced, Job job)
    {
        string text = $"The suggested threshold, {suggested.Threshold:G4}, {suggested.Describe()}.";
        if (suggested.Precision >= 0.5)
        {
            job.Log(text);
            return text;
        }

        text += " Most of its detections are false, so do not measure an area with it.";
        if (balanced.Threshold != suggested.Threshold)
        {
            text += $" The threshold with the best F1, {balanced.Threshold:G4}, {balanced.Describe()}.";
        }

        job.Warn(text);
        return text;
    }

    private static void Announce(RocMeasurement measured, int tolerance, Job job)
    {
        var roc = measured.Roc;
        job.Log(
            $"AUC {Format.Share(roc.Auc, measured.AucCi95?.ToArray(), "0.000")}; chance would give {measured.ChanceAuc:0.000}."
        );

        if (!measured.Independence.IsKnown)
        {
            job.Log(
                "We cannot tell whether the truth is independent, because the scores have no record of the pixels that made them."
            );
        }

        long all = roc.Targets + roc.Missed + measured.MaskedTargets;
        if (roc.Missed > 0)
        {
            job.Warn(
                $"{roc.Missed:N0} of the {all:N0} target pixels have no score, because they were masked or missing when it was made. They count as missed in the detection rates; the AUC is that of the others."
            );
        }

        if (measured.MaskedTargets > 0)
        {
            job.Warn(
                $"{measured.MaskedTargets:N0} of the {all:N0} target pixels are masked, and count in no figure. If the mask is part of the detection, at most {roc.Targets / (double)all:0.0%} of the targets can be found."
            );
        }

        bool beatsChance = measured.AucCi95?.Low > measured.ChanceAuc;
        if (tolerance > 0 && !beatsChance)
        {
            job.Warn(
                $"With a tolerance of {Phrase.Count(tolerance, "pixel")}, chance alone gives an AUC of {measured.ChanceAuc:0.000}, and {roc.Auc:0.000} is not shown to be better than that."
            );
        }
    }

    private static Rate RateAt(RocPoint[] curve, double falseAlarmRate, RocMeasurement measured)
    {
        var point = Roc.BestWithin(curve, falseAlarmRate);
        return new Rate(
            falseAlarmRate,
            point?.DetectionRate ?? 0,
            point?.Threshold,
            measured.DetectionCi95(point?.Threshold)?.ToArray()
        );
    }

    private static IEnumerable<Block> Blocks(RocMeasurement measured, string ofThresholds, Rate[] rates, int tolerance)
    {
        var roc = measured.Roc;
        yield return new Heading("AUC");
        yield return new Figures(
            Figure.Of("AUC", roc.Auc, measured.AucCi95?.ToArray(), "0.0000"),
            new("AUC by chance", Format.Number(measured.ChanceAuc, "0.0000")),
            new("Target pixels", $"{roc.Targets:N0}"),
            new("Background pixels", $"{roc.Background:N0}")
        );

        string text = $"{ofThresholds} The suggestion is where the detection rate exceeds the false-alarm rate most.";
        if (tolerance > 0)
        {
            text +=
                $" Each target took the highest score within {Phrase.Count(tolerance, "pixel")}, which raises the AUC even of random scores; state the tolerance with the figure.";
        }

        yield return new Paragraph(text);

        var table = new TableBlock([.. Cell.Numeric("False-alarm rate", "Detection rate", "Threshold")]);
        foreach (var rate in rates)
        {
            table.AddRow(
                Cell.Number(rate.FalseAlarmRate, "0.######"),
                Cell.Share(rate.DetectionRate, rate.Ci95),
                Cell.Number(rate.Threshold, "G4")
            );
        }

        yield return table;
    }

    internal sealed record Options : ToolOptions
    {
        [Parameter("Scores", "Higher is more like the target.", Kind = Kind.Raster)]
        public required Source Input { get; init; }

        [Parameter(
            "Band",
            "The one that holds the scores.",
            Kind = Kind.Band,
            Parents = ["input"],
            Advanced = true,
            Minimum = 1
        )]
        public int Band { get; init; } = 1;

        [Include(Requiring = [nameof(TruthOptions.Truth)])]
        public TruthOptions Truth { get; init; } = new();

        [Parameter(
            "Tolerance",
            "In pixels, for imprecise truth: a target takes the highest score this near, and background this near does not count.",
            Minimum = 0,
            Maximum = 25
        )]
        public int Tolerance { get; init; }

        [Parameter(
            "False-alarm rates",
            "At which to give the detection rate.",
            Advanced = true,
            Minimum = 0,
            Maximum = 1
        )]
        public double[] FalseAlarmRates { get; init; } = [0.001, 0.01, 0.1];

        [Include]
        public ReadingOptions Reading { get; init; } = new();

        [Parameter(Common.MaskLabel, Common.MaskHelp, Kind = Kind.VectorOrRaster, Advanced = true)]
        public Source? Mask { get; init; }

        [Parameter("Curve", "A row for each score that a target has, up to 200,000.", Kind = Kind.TableOutput)]
        public Destination? Output { get; init; }

        [Parameter(
            Common.ReportLabel,
            Common.ReportHelp,
            Kind = Kind.FileOutput,
            Extensions = ["html"],
            Suggested = true
        )]
        public Destination? Report { get; init; }
    }

    internal sealed record Rate(double FalseAlarmRate, double DetectionRate, double? Threshold, double[]? Ci95);

    /// <param name="Curve">Thinned where it is long.</param>
    internal sealed record Result(
        [property: Scalar("AUC")] double Auc,
        [property: Scalar("Suggested threshold")] double Threshold,
        RocPoint AtThreshold,
        Rate[] DetectionRates,
        RocPoint[] Curve,
        long Positives,
        long Negatives
    )
    {
        /// <summary>The 95% interval of the AUC. It is null if the targets' stands are too few to tell.</summary>
        public required double[]? Ci95 { get; init; }

        /// <summary>It is null if the scores have no record of the pixels that made them.</summary>
        public required bool? Independent { get; init; }

        /// <summary>This share of the pixels that the suggested threshold marks are targets.</summary>
        [Scalar("Precision at the suggested threshold")]
        public required double Precision { get; init; }

        /// <summary>The suggested threshold marks this many times the targets' area.</summary>
        public required double MarkedPerTarget { get; init; }

        [System.Text.Json.Serialization.JsonPropertyName("best_f1")]
        public required ThresholdPrecision BestF1 { get; init; }

        [Scalar("AUC by chance")]
        public required double ChanceAuc { get; init; }

        /// <summary>Target pixels without a score.</summary>
        public required long MissedTargets { get; init; }

        /// <summary>Target pixels outside the mask.</summary>
        public required long MaskedTargets { get; init; }
    }
}
