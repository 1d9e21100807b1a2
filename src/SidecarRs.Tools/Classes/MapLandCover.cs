using SidecarRs.Methods.Filters;
using SidecarRs.Tools.Classes.Learners;
using SidecarRs.Tools.Classes.Scoring;
using SidecarRs.Tools.Classes.Selection;
using SidecarRs.Tools.Classes.Training;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Inputs;
using SidecarRs.Tools.Learning;
using SidecarRs.Tools.Mapping.ClassMaps;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Classes;

internal sealed class MapLandCover()
    : Tool<MapLandCover.Options, MapLandCover.Result>(
        "map-land-cover",
        "Map land cover with a chosen classifier",
        ToolGroups.Classification,
        """
        Makes a class map and an accuracy report from an image and labelled samples, in one step.

        Draw several polygons for each class, spread over the image. Accuracy is measured on polygons that the classifier has not seen, so a class needs at least two, and five or more are better.
        """
    )
{
    protected override string[] Keywords =>
        ["supervised classification", "SVM", "MLC", "land use", "LULC", "confusion matrix", "machine learning"];

    protected override Result Run(Options options, Job job, Report report)
    {
        if (options.Size > 1)
        {
            Checks.OddWindow(options.Size, "size");
        }

        if (options.Size > 1 && options.ByObjects.Objects is not null)
        {
            job.Warn("Each object gets one class, so the majority filter was left out.");
            options = options with { Size = 1 };
        }

        options.Classifier.WarnOfUnusedSettings(job);
        var learner = new ClassSearches(options.Search, options.Classifier).AmongFeatures(options.Select);
        var run = ClassTask.RunOf(learner, options.Samples, options.Validation) with
        {
            Spatial = new SpatialPlan(options.Smoothing.Smoothing, options.Size),
            Objects = options.ByObjects,
            ModelFile = options.Model,
        };
        var mapping = new TrainedMap(options.Output)
        {
            Certainty = options.Certainty,
            Objects = options.ByObjects.Beside(options.Samples),
        };
        var (trained, map) = run.TrainAndMap(options.Extent, mapping.Make, job);
        if (options.Model is not null && options.Size > 1)
        {
            job.Warn(
                $"The saved model has no majority filter. For this accuracy, run 'majority' with a size of {options.Size} on its maps."
            );
        }

        job.Log(trained.Scores.Summary);
        report.Add(part =>
            [
                .. MapReport.Blocks(map, part),
                .. AccuracyReport.Blocks(trained.Scores.Assessment),
                .. SelectionReport.Blocks(trained),
                .. TrainingReport.Blocks(trained),
            ]
        );
        return new Result(trained, map)
        {
            Classes = map.MeasuredClasses,
            NodataPixels = map.NodataPixels,
            UnclassifiedPixels = map.UnclassifiedPixels,
            InapplicablePixels = map.InapplicablePixels,
            Objects = map.Objects?.Result,
            Selection = trained.Selection is null ? null : new SelectionResult(trained),
        };
    }

    internal sealed record Options : ToolOptions
    {
        [Include(
            Requiring = [nameof(SampleOptions.Input), nameof(SampleOptions.Samples)],
            Without = [nameof(SampleOptions.Table), nameof(SampleOptions.Columns)]
        )]
        public SampleOptions Samples { get; init; } = new();

        [Include]
        public ClassifierOptions Classifier { get; init; } = new();

        [Parameter(
            "Feature selection",
            "Searches the few features that classify best, and maps with those. It takes a minute or more."
        )]
        public SearchChoice Select { get; init; }

        [Include(Advanced = true)]
        public SearchOptions Search { get; init; } = new();

        [Include]
        public SmoothingOptions Smoothing { get; init; } = new();

        [Parameter(
            "Majority filter size",
            "An odd number of pixels, such as 3, to remove speckle; 1 leaves the map as it is.",
            Minimum = 0,
            Maximum = MajorityFilter.LargestSize
        )]
        public int Size { get; init; } = 1;

        [Include(Advanced = true)]
        public ValidationOptions Validation { get; init; } = new();

        [Parameter(
            Common.ExtentLabel,
            Common.ExtentHelp + " Samples outside it still train.",
            Kind = Kind.Extent,
            Parents = ["input"],
            Advanced = true
        )]
        public double[] Extent { get; init; } = [];

        [Parameter("Land cover", "The class map, with its legend.", Kind = Kind.RasterOutput)]
        public required Destination Output { get; init; }

        [Parameter(
            Common.ReportLabel,
            Common.ReportHelp,
            Kind = Kind.FileOutput,
            Extensions = ["html"],
            Suggested = true
        )]
        public Destination? Report { get; init; }

        [Parameter(
            "Model",
            "The trained model, to classify other images with.",
            Kind = Kind.FileOutput,
            Extensions = [ModelFile.Extension]
        )]
        public Destination? Model { get; init; }

        [Include(Advanced = true)]
        public CertaintyOptions Certainty { get; init; } = new();

        [Include]
        public ObjectOptions ByObjects { get; init; } = new();
    }

    internal sealed record Result : TrainingResult
    {
        public Result(TrainedClassifier trained, WrittenMap map)
            : base(trained, map) { }

        public required MeasuredClass[] Classes { get; init; }

        public required long NodataPixels { get; init; }

        public required long UnclassifiedPixels { get; init; }

        public required long? InapplicablePixels { get; init; }

        public required SelectionResult? Selection { get; init; }

        public required ObjectsResult? Objects { get; init; }
    }
}
