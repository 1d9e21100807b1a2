using SidecarRs.Geo.Tables;
using SidecarRs.Methods.Detection;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Independence;
using SidecarRs.Methods.Numerics;
using SidecarRs.Tools.Detecting;
using SidecarRs.Tools.Images;
using SidecarRs.Tools.Models;
using SidecarRs.Tools.Reports;
using SidecarRs.Tools.Selecting;

namespace SidecarRs.Tools.Toolbox.Detection;

internal sealed class TrainDetector()
    : Tool<TrainDetector.Options, TrainDetector.Result>(
        "train-detector",
        "Train a detector",
        ToolGroups.Detection,
        """
        Chooses the features with which each target is detected best, fuses the detectors, and saves a model for "Detect targets".

        A search flatters the AUC of the ground that it sees, so part of the truth is kept from it. Publish the AUC of that unseen ground.
        """
    )
{
    protected override string[] Keywords => ["sub-pixel", "target detection", "band selection", "hyperspectral"];

    protected override Result Run(Options options, Job job, Report report)
    {
        var plan = job.Plan();
        var readingTargets = plan.Add(1, "Reading the truth");
        var readingTruth = plan.Add(1, "Reading the truth");
        var splitting = plan.Add(8, "Reading the truth");
        var measuring = plan.Add(5, "Measuring the background");
        var searching = plan.Add(75, "Searching");
        var scoring = plan.Add(10);

        var asked = options.Images.Bind(job);
        Components.CheckSize(asked.Features.Count);
        var loaded = options.Spectra.Load(options.Targets, asked, eachAlone: true, readingTargets.Begin());
        var (images, features) = loaded.Features;
        var truth = options.Truth.Open(images.Grid, readingTruth.Begin());
        var split = TruthSplit.Make(
            loaded.Features,
            truth,
            loaded.Pixels,
            options.TrainingArea,
            options.Seed,
            splitting.Begin()
        );

        var background = Background.Of(images.ScatterOf(features.Features, measuring.Begin()));
        var trainer = CreateTrainer(features, background, split.Training, options);
        var detectors = trainer.Train([.. options.Method.Distinct()], loaded.Targets, searching.Begin());
        var judged = Array.ConvertAll(detectors, detector => Judge(detector, features, split, job));
        var rows = Array.ConvertAll(judged, one => one.Row);

        var final = detectors[^1].Score;
        var training = split.Training.RocOf(final, job);
        var unseen = judged[^1].Unseen;
        double[]? interval = rows[^1].Ci95;
        if (double.IsNaN(training.Auc))
        {
            throw new InputException(
                "input",
                "its values give no score on the targets or on the background; check the image's scale and nodata value."
            );
        }

        var score = features with
        {
            Features = [trainer.OnImages(final)],
            Seen = SeenSamples.GroundOf(loaded.Seen, split.Used),
        };
        var model = new DetectorModel(score, training.Suggested().Threshold, Settings(options));
        Save(model, rows, options);
        options.Outputs.Write(images.BindOwn(score), model.Threshold, scoring.Begin());

        string summary =
            $"AUC {Format.Share(unseen.Auc, interval, "0.000")} on {(split.Dependence is null ? "unseen ground" : "ground that is not independent")}, "
            + $"which has {unseen.Targets:N0} target and {unseen.Background:N0} background pixels, and {training.Auc:0.000} on the training ground. {split.Method}";
        job.Log(summary);
        report.Add(() => Blocks(rows, summary));
        report.Add(() =>
            RocReport.Blocks(("Unseen ground", Charts.Blue, unseen), ("Training ground", Charts.Grey, training))
        );
        return new Result(
            unseen.Auc,
            training.Auc,
            model.Threshold,
            rows,
            split.Method,
            interval,
            Independent: split.Dependence is null
        );
    }

    private static DetectorTrainer CreateTrainer(
        FeatureSet features,
        Background background,
        TruthPixels training,
        Options options
    ) =>
        new(features, background, training, options.Seed)
        {
            Search = options.Select == SearchChoice.None ? null : options.Search.CreateSearch(options.Select),
            SearchPixels = training.Subsample(options.Search.SearchSamples, new SeededRandom(options.Seed)),
            MostFeatures = options.Search.MaxFeatures,
            Penalty = options.Search.SizePenalty,
            Jointly = options.Joint,
        };

    private static (Row Row, Roc Unseen) Judge(TrainedDetector detector, FeatureSet features, TruthSplit split, Job job)
    {
        var (roc, interval) = split.Judge(detector.Score, job);
        var row = new Row(
            detector.Kind?.Choice().Value ?? "all",
            detector.Target ?? "fused",
            detector.Features.Length,
            detector.TrainingAuc,
            roc.Auc,
            features.Names.Gather(detector.Features),
            detector.Search?.Evaluations,
            interval
        );
        return (row, roc);
    }

    private static (string Name, string[] Values)[] Settings(Options options) =>
        [
            ("method", [.. options.Method.Select(kind => kind.Choice().Value)]),
            ("select", [options.Select.Choice().Value]),
            ("seed", [$"{options.Seed}"]),
        ];

    private static void Save(DetectorModel model, Row[] rows, Options options)
    {
        if (options.Model is not null)
        {
            ModelFile.Write(model, options.Model);
        }

        if (options.Table is not null)
        {
            var cells = rows.Select(row =>
                new object?[]
                {
                    row.Method,
                    row.Target,
                    row.FeatureCount,
                    row.TrainingAuc,
                    row.Auc,
                    row.Ci95?[0],
                    row.Ci95?[1],
                }
            );
            Table.Write(
                options.Table,
                ["method", "target", "feature_count", "training_auc", "auc", "ci95_low", "ci95_high"],
                cells
            );
        }
    }

    private static IEnumerable<Block> Blocks(Row[] rows, string summary)
    {
        yield return new Heading("AUC");
        yield return new Figures(
            Figure.Of("On unseen ground", rows[^1].Auc, rows[^1].Ci95, "0.000"),
            new("On the training ground", Format.Number(rows[^1].TrainingAuc))
        );
        yield return new Paragraph($"{summary} The last row is the model.");

        var table = new TableBlock(["Detector", "Target", .. Cell.Numeric("Features", "AUC, training", "AUC, unseen")]);
        foreach (var row in rows)
        {
            table.AddRow(
                row.Method.ToUpperInvariant(),
                row.Target,
                Cell.Count(row.FeatureCount),
                Cell.Number(row.TrainingAuc),
                Cell.Share(row.Auc, row.Ci95, "0.000")
            );
        }

        yield return table;
        foreach (var searched in rows.Where(row => row.Evaluations is not null))
        {
            yield return new Paragraph(
                $"{searched.Method.ToUpperInvariant()}, {searched.Target}: {Phrase.List(searched.Selected, most: 40)}."
            );
        }
    }

    internal sealed record Options : ToolOptions
    {
        [Include(Requiring = [nameof(ImageOptions.Input)], Without = [nameof(ImageOptions.Extent)])]
        public ImageOptions Images { get; init; } = new();

        [Parameter(
            "Targets",
            TargetOptions.Help + " Without a name field, each point or polygon is a target.",
            Kind = Kind.VectorOrFile,
            Extensions = ["csv", "xlsx", "sli", "asd", "sig", "sed"]
        )]
        public required Source Targets { get; init; }

        [Include]
        public TargetOptions Spectra { get; init; } = new();

        [Include(Requiring = [nameof(TruthOptions.Truth)])]
        public TruthOptions Truth { get; init; } = new();

        [Parameter(
            "Training area",
            "The search sees only the truth in here, and the rest judges it. By default whole stands of the target, and blocks of the background, are dealt to the two sides.",
            Kind = Kind.VectorOrRaster
        )]
        public Source? TrainingArea { get; init; }

        [Parameter(
            "Detectors",
            "Several are each trained, and then fused on a common scale. " + Common.DetectorNames,
            Only = ["cem", "mf", "ace", "asmf", "sam", "osp"]
        )]
        public DetectorKind[] Method { get; init; } = [DetectorKind.Cem];

        [Parameter(
            "Feature selection",
            "The search for the features with the highest AUC.",
            Only = ["none", "ga", "pso", "gsa", "forward"]
        )]
        public SearchChoice Select { get; init; } = SearchChoice.Genetic;

        [Parameter(
            "One search for all targets",
            "They then share their features, chosen by the AUC of their mean score."
        )]
        public bool Joint { get; init; }

        [Include(Advanced = true, Without = [nameof(SearchOptions.Fitness)])]
        public SearchOptions Search { get; init; } = new() { Population = 100, SearchSamples = 10_000 };

        [Parameter(Common.SeedLabel, Common.SeedHelp, Advanced = true, Minimum = 0)]
        public int Seed { get; init; } = Common.DefaultSeed;

        [Parameter(
            "Detector",
            "The fused detector, with its features, background and a suggested threshold.",
            Kind = Kind.FileOutput,
            Extensions = [ModelFile.Extension],
            Suggested = true
        )]
        public Destination? Model { get; init; }

        [Parameter("AUC table", "A row for each detector and target, and for each fusion.", Kind = Kind.TableOutput)]
        public Destination? Table { get; init; }

        [Include]
        public DetectionOutputs Outputs { get; init; } = new();

        [Parameter(
            Common.ReportLabel,
            Common.ReportHelp,
            Kind = Kind.FileOutput,
            Extensions = ["html"],
            Suggested = true
        )]
        public Destination? Report { get; init; }
    }

    /// <param name="Auc">On unseen ground.</param>
    internal sealed record Row(
        string Method,
        string Target,
        int FeatureCount,
        double TrainingAuc,
        double Auc,
        string[] Selected,
        int? Evaluations,
        double[]? Ci95
    );

    internal sealed record Result(
        [property: Scalar("AUC on unseen ground")] double Auc,
        [property: Scalar("AUC on the training ground")] double TrainingAuc,
        [property: Scalar("Suggested threshold")] double Threshold,
        Row[] Detectors,
        string Validation,
        double[]? Ci95,
        bool Independent
    );
}
