using SidecarRs.Tools.Classes.Learners;
using SidecarRs.Tools.Classes.Scoring;
using SidecarRs.Tools.Classes.Training;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Inputs;
using SidecarRs.Tools.Inputs.FeatureSets;
using SidecarRs.Tools.Learning;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Classes.Selection;

internal sealed class SelectFeatures()
    : Tool<SelectFeatures.Options, SelectionResult>(
        "select-features",
        "Select features",
        ToolGroups.Selection,
        """
        Searches the few bands or features with which a classifier does best, and says whether they beat all features.

        The accuracy comes from samples that the search never saw. Without validation samples, the whole search is therefore repeated in each fold, which also shows how stable its choice is.
        """
    )
{
    protected override string[] Keywords =>
        ["band selection", "GA", "PSO", "GSA", "hyperspectral", "dimensionality reduction"];

    protected override SelectionResult Run(Options options, Job job, Report report)
    {
        options.Classifier.WarnOfUnusedSettings(job);
        var learner = new ClassSearches(options.Search, options.Classifier).AmongFeatures(options.Method);
        var trained = ClassTask.RunOf(learner, options.Samples, options.Validation).Train(job);
        trained.Save(options.Model, options.Output);
        report.Add(() =>
            [
                .. SelectionReport.Blocks(trained),
                .. AccuracyReport.Blocks(trained.Scores.Assessment, "Accuracy with the chosen features"),
                .. TrainingReport.Blocks(trained),
            ]
        );
        return new SelectionResult(trained);
    }

    internal sealed record Options : ToolOptions
    {
        [Include]
        public SampleOptions Samples { get; init; } = new();

        [Parameter(
            "Search",
            "The first four try subsets with the classifier. The others only decide where to cut a ranking, and are much faster.",
            Only = ["ga", "pso", "gsa", "forward", "importance", "jm", "pca", "divergence", "aco"]
        )]
        public SearchChoice Method { get; init; } = SearchChoice.Genetic;

        [Include]
        public ClassifierOptions Classifier { get; init; } = new();

        [Include]
        public SearchOptions Search { get; init; } = new();

        [Include]
        public ValidationOptions Validation { get; init; } = new();

        [Parameter(
            "Chosen features",
            "A feature set for the training tools.",
            Kind = Kind.FileOutput,
            Extensions = [FeatureSetFile.Extension],
            Suggested = true
        )]
        public Destination? Output { get; init; }

        [Parameter(
            "Model",
            "The classifier, trained on the chosen features.",
            Kind = Kind.FileOutput,
            Extensions = [ModelFile.Extension]
        )]
        public Destination? Model { get; init; }

        [Parameter(
            Common.ReportLabel,
            Common.ReportHelp,
            Kind = Kind.FileOutput,
            Extensions = ["html"],
            Suggested = true
        )]
        public Destination? Report { get; init; }
    }
}
