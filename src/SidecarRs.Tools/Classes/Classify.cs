using SidecarRs.Geo.Images;
using SidecarRs.Geo.Objects;
using SidecarRs.Methods.Context;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Inputs;
using SidecarRs.Tools.Mapping;
using SidecarRs.Tools.Mapping.ClassMaps;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Classes;

internal sealed class Classify()
    : Tool<Classify.Options, ClassifiedResult>(
        "classify",
        "Map an image with a saved model",
        ToolGroups.Classification,
        """
        Maps an image with a saved model.

        The image needs the bands that the model was trained on, in the same units. They are found by name or wavelength, so their order does not matter. A pixel that lacks one of them is nodata. A series of another year is interpolated to the model's days of the season. The tool warns if the image is not like the model's own.
        """
    )
{
    protected override string[] Keywords => ["supervised classification", "predict", "apply model"];

    protected override ClassifiedResult Run(Options options, Job job, Report report)
    {
        var model = ModelFile.ReadClassifier(options.Model, job);
        var images = options.Images.Open(job, model.Features);
        var applied = new AppliedModel<int>(model, images, options.Adapting.Adapt, job.MessagesOnly());
        var whole = applied.Features;
        var features = options.Part.Of(whole);
        var check = new LikenessCheck<int>(model, applied, features.CoveredGrid);
        int ownRadius = model.Smoothing?.Radius ?? 0;
        int radius = options.Smoothing ?? ownRadius;
        if (radius != ownRadius)
        {
            model = WithSmoothing(model, radius, whole, job);
        }

        var objects = OpenObjects(options, model, whole, job);
        job.Describe(applied.Describe(report.SubjectOf("input")));

        // A map of another image must not pass the model's accuracy on as its own.
        var mapper = new ClassMapper(
            applied.IsOwnImage == true ? model : model with { Accuracy = null },
            options.Certainty
        )
        {
            Likeness = check,
            Objects = objects,
            ChangesSmoothing = radius != ownRadius,
        };
        var map = mapper.Run(features, applied.Marking(options.Output), job.AtStage("Classifying"));
        var likeness = check.Conclude(job);
        map.Objects?.Finish(options.ByObjects, heldOut: [], job.MessagesOnly());
        report.Add(part =>
            [.. MapReport.Blocks(map, part), .. likeness.Blocks(), new Heading("Model"), ModelReport.SettingsOf(model)]
        );
        return new ClassifiedResult(
            map.Classes,
            map.NodataPixels,
            map.UnclassifiedPixels,
            map.InapplicablePixels,
            map.Objects?.Result,
            likeness
        );
    }

    private static ObjectLayer? OpenObjects(Options options, Model<int> model, BoundFeatures whole, Job job)
    {
        var objects = options.ByObjects.Open(whole.Images.Grid, job.MessagesOnly());
        if (objects is not null && options.Part.Part.Length > 0)
        {
            throw new InputException("part", "objects reach across parts; map the whole image, or give an extent.");
        }

        if (model.Accuracy is not null && !model.WasMeasuredAs(isMapByObjects: objects is not null))
        {
            string measuredOn = model.ByObjects ? "whole objects" : "single pixels";
            job.Warn(
                $"The model's accuracy and confidence were measured on {measuredOn}, so they do not hold for this map; give the same 'objects' in training as here."
            );
        }

        return objects;
    }

    /// <param name="whole">This is the whole image and not a part, so that all parts of an image get the same guide.</param>
    private static Model<int> WithSmoothing(Model<int> model, int radius, BoundFeatures whole, Job job)
    {
        job.Warn(
            $"The model's accuracy and confidence were measured with a smoothing radius of {model.Smoothing?.Radius ?? 0}, so they do not hold for this map; to measure them, train with a 'smoothing' of {radius}."
        );

        Smoothing? smoothing = null;
        if (radius > 0)
        {
            smoothing = model.Smoothing is { } own
                ? own with
                {
                    Radius = radius,
                }
                : Smoothing.Fit(radius, NeighbourSampler.AllOver(whole, job), job);
        }

        var settings = model
            .Settings.Where(setting => setting.Name != "smoothing")
            .Append(("smoothing", [$"{radius}"]));
        return model with { Smoothing = smoothing, Settings = [.. settings] };
    }

    internal sealed record Options : ToolOptions
    {
        [Include(
            Requiring = [nameof(ImageOptions.Input)],
            Without = [nameof(ImageOptions.Features), nameof(ImageOptions.Bands)]
        )]
        public ImageOptions Images { get; init; } = new();

        [Include]
        public PartOptions Part { get; init; } = new();

        [Parameter(
            "Model",
            "A model file from one of the training tools.",
            Kind = Kind.File,
            Extensions = [ModelFile.Extension]
        )]
        public required Source Model { get; init; }

        [Include]
        public AdaptOptions Adapting { get; init; } = new();

        [Parameter(
            SmoothingOptions.Label,
            SmoothingOptions.Help + " 0 is none. By default the model's own.",
            Advanced = true,
            Minimum = 0,
            Maximum = Methods.Context.Smoothing.LargestRadius
        )]
        public int? Smoothing { get; init; }

        [Parameter("Class map", "The class map, with the model's legend.", Kind = Kind.RasterOutput)]
        public required Destination Output { get; init; }

        [Include]
        public CertaintyOptions Certainty { get; init; } = new();

        [Parameter(Common.ReportLabel, Common.ReportHelp, Kind = Kind.FileOutput, Extensions = ["html"])]
        public Destination? Report { get; init; }

        [Include]
        public ObjectOptions ByObjects { get; init; } = new();
    }
}
