using SidecarRs.Tools.Classifying;
using SidecarRs.Tools.Mapping;
using SidecarRs.Tools.Models;
using SidecarRs.Tools.Objects;
using SidecarRs.Tools.Reports;
using SidecarRs.Tools.Sampling;
using SidecarRs.Tools.Selecting;
using SidecarRs.Tools.Validating;

namespace SidecarRs.Tools.Toolbox.Classification;

internal sealed class MapLandCover()
    : Tool<MapLandCover.Options, MapLandCover.Result>(
        "map-land-cover",
        "Map land cover",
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
        var plan = job.Plan();
        var reading = plan.Add(10);
        var training = plan.Add(options.Select == SearchChoice.None ? 40 : 200);
        var classifying = plan.Add(50, "Classifying");

        var samples = options.Samples.For(options.Classifier.Classifier);
        var data = TrainingData.Load(samples, options.Validation, reading.Begin(), objects: options.ByObjects) with
        {
            Spatial = new SpatialPlan(options.Smoothing.Smoothing, options.Size),
        };

        // Before the training, so that a wrong extent is refused early.
        var images = samples.ToMap(data.Images!, options.Extent, job);

        var search = SelectionPlan.OfFeatures(data, options.Select, options.Search, options.Classifier, job);
        var trained = ModelTraining.Run(data, options.Classifier, training.Begin(), search);
        trained.Save(options.Model);
        if (options.Model is not null && options.Size > 1)
        {
            job.Warn(
                $"The saved model has no majority filter. For this accuracy, run 'majority' with a size of {options.Size} on its maps."
            );
        }

        var classifier = new ImageClassifier(trained.Model, options.Certainty)
        {
            MajoritySize = options.Size,
            MeasuresAreas = true,
            Objects = data.ObjectsOn(images, job),
        };
        var map = classifier.Run(images.BindOwn(trained.Model.Features), options.Output, classifying.Begin());
        map.Objects?.Finish(options.ByObjects.Beside(samples), (data, trained), job.MessagesOnly());
        job.Log(trained.AccuracySummary);
        report.Add(part =>
            [
                .. MapReport.Blocks(map, part),
                .. AccuracyReport.Blocks(trained.Assessment),
                .. SelectionReport.Blocks(trained),
                .. TrainingReport.Blocks(trained),
            ]
        );
        return new Result(trained)
        {
            Classes = map.MeasuredClasses,
            NodataPixels = map.NodataPixels,
            UnclassifiedPixels = map.UnclassifiedPixels,
            InapplicablePixels = map.InapplicablePixels,
            Objects = map.Objects?.Result,
            Selection = search is null ? null : new SelectionResult(trained),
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
            Maximum = MapSmoother.LargestSize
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
        public Result(TrainedModel trained)
            : base(trained) { }

        public required MeasuredClass[] Classes { get; init; }

        public required long NodataPixels { get; init; }

        public required long UnclassifiedPixels { get; init; }

        public required long? InapplicablePixels { get; init; }

        public required SelectionResult? Selection { get; init; }

        public required ObjectsResult? Objects { get; init; }
    }
}
