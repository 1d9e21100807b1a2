using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Tables;
using SidecarRs.Tools.Classes.Learners;
using SidecarRs.Tools.Classes.Scoring;
using SidecarRs.Tools.Classes.Training;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Inputs;
using SidecarRs.Tools.Learning;
using SidecarRs.Tools.Mapping.ClassMaps;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Classes;

internal sealed class Train()
    : Tool<Train.Options, TrainingResult>(
        "train",
        "Train a classifier",
        ToolGroups.Classification,
        """
        Learns the classes from labelled samples, measures the accuracy and saves a model for "Map an image with a saved model".

        The model is trained on all samples. Its accuracy comes from validation samples or, without them, from cross-validation in which whole polygons or blocks are held out.
        """
    )
{
    protected override string[] Keywords =>
        [
            "supervised classification",
            "SVM",
            "MLC",
            "confusion matrix",
            "cross-validation",
            "machine learning",
            "mislabelled",
        ];

    protected override TrainingResult Run(Options options, Job job, Report report)
    {
        options.Classifier.WarnOfUnusedSettings(job);
        if (options.Smoothing.Smoothing > 0 && options.Samples.Table is not null)
        {
            throw new InputException(
                "smoothing",
                "the rows of a table have no neighbours; leave it at 0 here, and give it when classifying an image."
            );
        }

        var run = ClassTask.RunOf(options.Classifier, options.Samples, options.Validation) with
        {
            Spatial = new SpatialPlan(options.Smoothing.Smoothing, MajoritySize: 1),
            Objects = options.ByObjects,
            Seasons = options.Seasons,
            ModelFile = options.Model,
            Check = options.Suspects is null ? null : RequireFolds,
        };
        var trained = run.Train(job);
        if (options.Suspects is not null)
        {
            string[] header =
            [
                "rank",
                "feature_id",
                "first_row",
                "class",
                "looks_like",
                "contradicted",
                "samples",
                "x",
                "y",
            ];
            Table.Write(options.Suspects, header, trained.Samples.Grid?.Crs, trained.Scores.Suspects.Select(ToFeature));
        }

        job.Log(trained.Scores.Summary);
        report.Add(() => [.. AccuracyReport.Blocks(trained.Scores.Assessment), .. TrainingReport.Blocks(trained)]);
        return new TrainingResult(trained);
    }

    private static void RequireFolds(TrainingData<int> data)
    {
        if (data.FoldPlan is null)
        {
            throw new InputException(
                "suspects",
                "they come from cross-validation; leave out the validation samples, and give two or more folds and several polygons a class."
            );
        }
    }

    private static NewFeature ToFeature(Suspect one) =>
        new(
            one is { X: double x, Y: double y } ? [(x, y)] : [],
            [one.Rank, one.Id, one.FirstRow, one.Class, one.LooksLike, one.Contradicted, one.Samples, one.X, one.Y]
        );

    internal sealed record Options : ToolOptions
    {
        [Include]
        public SampleOptions Samples { get; init; } = new();

        [Include]
        public ClassifierOptions Classifier { get; init; } = new();

        [Include]
        public SmoothingOptions Smoothing { get; init; } = new();

        [Include(Only = [nameof(ObjectOptions.Objects)])]
        public ObjectOptions ByObjects { get; init; } = new();

        [Include]
        public ValidationOptions Validation { get; init; } = new();

        [Include]
        public SeasonOptions Seasons { get; init; } = new();

        [Parameter(
            "Model",
            "The trained model, with its features and legend.",
            Kind = Kind.FileOutput,
            Extensions = [ModelFile.Extension],
            Suggested = true
        )]
        public Destination? Model { get; init; }

        [Parameter(
            "Suspect samples",
            "A point on each polygon that cross-validation mostly gives another class, the most doubtful first.",
            Kind = Kind.TableOutput
        )]
        public Destination? Suspects { get; init; }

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
