using System.Diagnostics;
using SidecarRs.Geo.Tables;
using SidecarRs.Methods.Accuracy;
using SidecarRs.Tools.Learning;
using SidecarRs.Tools.Models;
using SidecarRs.Tools.Reports;

namespace SidecarRs.Tools.Toolbox.Classification;

internal sealed class CompareClassifiers() : Tool<CompareClassifiers.Options, CompareClassifiers.Result>(
    "compare-classifiers",
    "Compare classifiers",
    Groups.Classification,
    """
    Measures several classifiers on the same held-out samples, ranks them and saves the best as a model.

    The winner was picked by these very samples, so its figure is a little flattered; check its map with independent samples before you publish it.
    """)
{
    protected override Result Run(Options options, Job job, Report report)
    {
        int seed = options.Validation.Seed;
        var data = TrainingData.Load(options.Samples, options.Validation, job.Part(0, 0.05));
        if (data.Holdout is null && data.Folds.Count == 0)
        {
            throw new InputException("validation", "nothing is held out, so nothing can be compared; give validation samples, or two or more folds and several polygons a class.");
        }

        ClassifierOptions[] candidates = [.. options.Classifiers.Distinct().SelectMany(classifier =>
            (classifier == ClassifierChoice.Svm ? options.Kernels.Distinct() : [default]).Select(kernel => options.Settings with { Classifier = classifier, Kernel = kernel }))];
        var trials = new List<Trial>();
        foreach (var (index, candidate) in candidates.Index())
        {
            var part = job.Part(0.05, 0.9).Part(index / (double)candidates.Length, (index + 1.0) / candidates.Length, candidate.Title);
            trials.AddRange(Try(candidate, data, seed, part, mustWork: trials.Count == 0 && index == candidates.Length - 1));
        }

        Trial[] ranked = [.. trials.OrderByDescending(trial => (trial.Assessment.Matrix.OverallAccuracy, trial.Assessment.Matrix.Kappa))];
        Row[] rows = Array.ConvertAll(ranked, trial => trial.ToRow());
        if (options.Model is not null)
        {
            TrainedModel.Train(data with { Holdout = null, Folds = Folds.None }, ranked[0].Classifier, seed, job.Part(0.9, 1)).Save(options.Model);
        }

        if (options.Output is not null)
        {
            Table.Write(
                options.Output,
                ["name", "classifier", "kernel", "feature_count", "overall_accuracy", "kappa", "seconds"],
                rows.Select(object?[] (row) => [row.Name, row.Classifier, row.Kernel, row.FeatureCount, row.OverallAccuracy, row.Kappa, row.Seconds]));
        }

        report.Add(() => [.. Ranking(rows), .. AccuracyReport.Blocks(ranked[0].Assessment, $"Accuracy of the best: {rows[0].Name}"), .. SampleReport.Blocks(data.Samples)]);
        return new Result(rows[0].Accuracy, rows[0].Name, rows);
    }

    // One classifier that does not suit the data must not cost the analyst the others' results.
    private static Trial[] Try(ClassifierOptions candidate, TrainingData data, int seed, Job job, bool mustWork)
    {
        try
        {
            var watch = Stopwatch.StartNew();
            var trainer = candidate.CreateTrainer(seed);
            var assessment = data.Assess(trainer, () => trainer.Train(data.Samples.Set, job).Classifier, job)!;
            job.Log($"{candidate.Title}: overall accuracy {Format.Percent(assessment.Matrix.OverallAccuracy)}, kappa {Format.Number(assessment.Matrix.Kappa)}.");
            return [new Trial(candidate, data.Samples.Features.Count, assessment, watch.Elapsed)];
        }
        catch (InputException refusal) when (!mustWork)
        {
            job.Warn($"{candidate.Title} was left out. {refusal.Message}");
            return [];
        }
    }

    private static Block[] Ranking(Row[] rows) =>
    [
        new Heading("Ranking"),
        new Paragraph("All were judged on the same samples. The best figure was picked from several, so it is a little flattered, and small differences may be chance."),
        new TableBlock(
            ["Classifier", .. Cell.Numeric("Features", "Overall accuracy", "Kappa", "Seconds")],
            [.. rows.Select(row => new[] { row.Name, Cell.Count(row.FeatureCount), Cell.Share(row.OverallAccuracy), Cell.Number(row.Kappa), Cell.Number(row.Seconds, "0.00") })]),
        Charts.Bars([.. rows.Select(row => row.Name)], "Overall accuracy", asShares: true, new ChartSeries("Overall accuracy", Charts.Blue, [.. rows.Select(row => row.OverallAccuracy)])),
    ];

    internal sealed record Options : ToolOptions
    {
        [Include]
        public SampleOptions Samples { get; init; } = new();

        [Parameter("Classifiers", "Those to compare.")]
        public ClassifierChoice[] Classifiers { get; init; } = Enum.GetValues<ClassifierChoice>();

        [Parameter("SVM kernels", "The SVM is tried with each of them.")]
        public KernelChoice[] Kernels { get; init; } = [KernelChoice.Rbf];

        [Include(Without = [nameof(ClassifierOptions.Classifier), nameof(ClassifierOptions.Kernel)])]
        public ClassifierOptions Settings { get; init; } = new();

        [Include]
        public ValidationOptions Validation { get; init; } = new();

        [Parameter("Comparison", "A table with a row per classifier, the best first.", Kind = Kind.TableOutput, Suggested = true)]
        public Destination? Output { get; init; }

        [Parameter("Best model", "The best classifier, trained on all training samples.", Kind = Kind.FileOutput, Extensions = [ModelFile.Extension], Suggested = true)]
        public Destination? Model { get; init; }

        [Parameter(Common.ReportLabel, Common.ReportHelp, Kind = Kind.FileOutput, Extensions = ["html"], Suggested = true)]
        public Destination? Report { get; init; }
    }

    internal sealed record Row(string Name, string Classifier, string? Kernel, int FeatureCount, double? OverallAccuracy, double? Kappa, double Seconds, AccuracyResult Accuracy);

    internal sealed record Result(AccuracyResult? Accuracy, string Best, Row[] Table) : AssessedResult(Accuracy);

    private sealed record Trial(ClassifierOptions Classifier, int FeatureCount, Assessment Assessment, TimeSpan Time)
    {
        public Row ToRow() => new(
            Classifier.Title, Classifier.Classifier.Choice().Value, Classifier.Classifier == ClassifierChoice.Svm ? Classifier.Kernel.Choice().Value : null,
            FeatureCount, Assessment.Matrix.OverallAccuracy, Assessment.Matrix.Kappa, Math.Round(Time.TotalSeconds, 2), Assessment.ToResult());
    }
}
