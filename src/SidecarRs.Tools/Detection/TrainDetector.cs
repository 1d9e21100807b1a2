using SidecarRs.Methods.Detection;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Inputs;
using SidecarRs.Tools.Learning;

namespace SidecarRs.Tools.Detection;

internal sealed class TrainDetector()
    : Tool<TrainDetector.Options, DetectorResult>(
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

    protected override DetectorResult Run(Options options, Job job, Report report)
    {
        var plan = job.Plan();
        var training = plan.Add(9);
        var scoring = plan.Add(1);

        var search = new DetectorSearch([.. options.Method.Distinct()], options.Select, options.Search, options.Joint)
        {
            MaxDates = options.MaxDates,
            Background = options.Background,
        };
        var trained = new DetectorTraining(
            options.Images.Bind(job),
            options.Evidence,
            search,
            options.Seed,
            training.Begin()
        );
        var final = trained.Detectors[^1];
        double threshold = trained.Keep(final, options.Files, scoring.Begin());

        report.Add(() => DetectorReport.Blocks(trained, final));
        report.Add(reporting => search.Kinds.Length > 1 ? trained.CompareKinds(reporting).Blocks("AUC", "0.000") : []);
        report.Add(() =>
            RocReport.Blocks(
                ("Unseen ground", Charts.Blue, final.Unseen),
                ("Training ground", Charts.Grey, final.Training)
            )
        );
        return new DetectorResult(trained, final, threshold);
    }

    internal sealed record Options : ToolOptions
    {
        [Include(Requiring = [nameof(ImageOptions.Input)], Without = [nameof(ImageOptions.Extent)])]
        public ImageOptions Images { get; init; } = new();

        [Include(Requiring = [nameof(DetectorEvidence.Targets)])]
        public DetectorEvidence Evidence { get; init; } = new();

        [Parameter(
            "Detectors",
            "Several are each trained, and then fused on a common scale. " + Common.DetectorNames,
            Only = ["cem", "mf", "ace", "asmf", "sam", "osp"]
        )]
        public DetectorKind[] Method { get; init; } = [DetectorKind.Cem];

        [Parameter(
            "Feature selection",
            "The search for the features with the highest AUC.",
            Only = ["none", "ga", "pso", "gsa", "forward", "aco"]
        )]
        public SearchChoice Select { get; init; } = SearchChoice.Genetic;

        [Parameter(
            "One search for all targets",
            "They then share their features, chosen by the AUC of their mean score."
        )]
        public bool Joint { get; init; }

        [Parameter(DetectorSearch.MaxDatesLabel, DetectorSearch.MaxDatesHelp, Minimum = 1)]
        public int? MaxDates { get; init; }

        [Include]
        public BackgroundOptions Background { get; init; } = new();

        [Include(Advanced = true, Without = [nameof(SearchOptions.Fitness)])]
        public SearchOptions Search { get; init; } = new() { Population = 100, SearchSamples = 10_000 };

        [Parameter(Common.SeedLabel, Common.SeedHelp, Advanced = true, Minimum = 0)]
        public int Seed { get; init; } = Common.DefaultSeed;

        [Include]
        public DetectorFiles Files { get; init; } = new();
    }
}
