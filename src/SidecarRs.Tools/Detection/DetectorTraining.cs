using SidecarRs.Geo.Images;
using SidecarRs.Methods.Detection;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Splits;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Learning;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Detection;

/// <summary>Which detectors to train, and how their features are chosen.</summary>
internal sealed record DetectorSearch(DetectorKind[] Kinds, SearchChoice Select, SearchOptions Options, bool Jointly)
{
    public const string MaxDatesLabel = "Number of key dates";
    public const string MaxDatesHelp =
        "The dates with the highest AUC are found first, and only their features are used. By default all dates.";

    public int? MaxDates { get; init; }

    public BackgroundOptions Background { get; init; } = new();
}

/// <summary>A detector with its curves on both sides of the truth.</summary>
internal sealed record TestedDetector(TrainedDetector Detector, DetectorRow Row, Roc Training, Roc Unseen);

/// <summary>Trains detectors on one part of the truth, and tests them on the other.</summary>
internal sealed class DetectorTraining
{
    private readonly DetectorTrainer trainer;
    private readonly DetectorSearch search;
    private readonly SeenSamples seen;
    private readonly int seed;

    public DetectorTraining(BoundFeatures asked, DetectorEvidence evidence, DetectorSearch search, int seed, Job job)
    {
        var plan = job.Plan();
        var readingTargets = plan.Add(1, "Reading the truth");
        var splitting = plan.Add(9, "Reading the truth");
        var measuring = plan.Add(5, "Measuring the background");
        var findingSpectra = plan.Add(search.Background.FindBackground is null ? 0 : 10);
        var findingDates = plan.Add(search.MaxDates is null ? 0 : 10, "Finding the key dates");
        var searching = plan.Add(75, "Searching");

        Components.CheckSize(asked.Features.Count);
        var loaded = evidence.Spectra.Load(evidence.Targets!, asked, eachAlone: true, readingTargets.Begin());
        var (images, features) = loaded.Features;
        var split = TruthSplit.Make(loaded.Features, evidence, loaded.Pixels, seed, splitting.Begin());

        var background = Background.Of(images.ScatterOf(features.Features, measuring.Begin()));
        trainer = new DetectorTrainer(features, background, split.Training, seed)
        {
            Search = search.Select == SearchChoice.None ? null : search.Options.CreateSearch(search.Select),
            SearchPixels = split.Training.Subsample(search.Options.SearchSamples, new SeededRandom(seed)),
            MostFeatures = search.Options.MaxFeatures,
            Penalty = search.Options.SizePenalty,
            Jointly = search.Jointly,
            Unwanted = search.Background.Find(loaded, search.Kinds, findingSpectra.Begin()),
        };
        if (search.MaxDates is int count)
        {
            int[] steps = trainer.KeepToKeyDates(search.Kinds, loaded.Targets, count, findingDates.Begin());
            KeyDates = Array.ConvertAll(steps, step => features.Times[step].Label);
            job.Log($"Key dates: {Phrase.List(KeyDates)}.");
        }

        var detectors = trainer.Train(search.Kinds, loaded.Targets, searching.Begin());
        var tested = Array.ConvertAll(detectors, detector => Test(detector, features, split, job));
        if (double.IsNaN(tested[^1].Training.Auc))
        {
            throw new InputException(
                "input",
                "its values give no score on the targets or on the background; check the image's scale and nodata value."
            );
        }

        (this.search, this.seed) = (search, seed);
        (Features, Split, Detectors) = (loaded.Features, split, tested);
        seen = SeenSamples.FootprintsOf(loaded.Seen, split.Used);
    }

    /// <summary>The features that the detectors chose among.</summary>
    public BoundFeatures Features { get; }

    public TruthSplit Split { get; }

    /// <summary>They are null unless a number of dates was asked for.</summary>
    public string[]? KeyDates { get; }

    /// <summary>For each kind, each target's detector comes first and then their fusion. The fusion of all kinds comes last.</summary>
    public TestedDetector[] Detectors { get; }

    /// <summary>Gives the detector of one kind for all targets together.</summary>
    public TestedDetector FinalOf(DetectorKind kind) => Detectors.Last(one => one.Detector.Kind == kind);

    /// <summary>Gives a detector's score as a feature of the images.</summary>
    public Feature OnImages(TestedDetector tested) => trainer.OnImages(tested.Detector.Score);

    /// <summary>Compares the kinds of detector on the unseen ground.</summary>
    public RowDifferences CompareKinds(Job job)
    {
        var finals = Array.ConvertAll(search.Kinds, FinalOf);
        float[][] scores = Array.ConvertAll(finals, one => Split.Unseen.Scores(one.Detector.Score, job));
        return new RowDifferences(
            [.. finals.Select(one => one.Row.Method.ToUpperInvariant())],
            (first, second, level) =>
                AucInterval.Compare(scores[first], scores[second], Split.UnseenGroups, Split.Unseen.TargetCount, level),
            Split.Independence
        );
    }

    public string SummaryOf(TestedDetector detector)
    {
        var unseen = detector.Unseen;
        string ground = Split.Independence.Holds ? "unseen ground" : "ground that is not independent";
        return $"AUC {Format.Share(unseen.Auc, detector.Row.Ci95, "0.000")} on {ground}, "
            + $"which has {unseen.Targets:N0} target and {unseen.Background:N0} background pixels, and {detector.Training.Auc:0.000} on the training ground. {Split.Method}";
    }

    /// <summary>Saves one of the detectors, and scores the images with it.</summary>
    /// <returns>The detector's suggested threshold.</returns>
    public double Keep(TestedDetector kept, DetectorFiles files, Job job)
    {
        var score = Features.Features with { Features = [OnImages(kept)], Seen = seen };
        var kinds = kept.Detector.Kind is { } only ? [only] : search.Kinds;
        (string Name, string[] Values)[] settings =
        [
            ("method", [.. kinds.Select(kind => kind.Choice().Value)]),
            ("select", [search.Select.Choice().Value]),
            ("seed", [$"{seed}"]),
        ];
        var model = new DetectorModel(score, kept.Training.Suggested().Threshold, settings);
        if (files.Model is not null)
        {
            ModelFile.Write(model, files.Model);
        }

        if (files.Table is not null)
        {
            DetectorRow.WriteTable(files.Table, Detectors.Select(one => one.Row));
        }

        files.Outputs.Write(Features.Images.BindOwn(score), model.Threshold, job);
        job.Log(SummaryOf(kept));
        return model.Threshold;
    }

    private static TestedDetector Test(TrainedDetector detector, FeatureSet features, TruthSplit split, Job job)
    {
        var (unseen, interval) = split.TestRoc(detector.Score, job);
        var row = new DetectorRow(
            detector.Kind?.Choice().Value ?? "all",
            detector.Target ?? "fused",
            detector.Features.Length,
            detector.TrainingAuc,
            unseen.Auc,
            features.Names.Gather(detector.Features),
            detector.Search?.Evaluations,
            interval
        );
        return new TestedDetector(detector, row, split.Training.RocOf(detector.Score, job), unseen);
    }
}
