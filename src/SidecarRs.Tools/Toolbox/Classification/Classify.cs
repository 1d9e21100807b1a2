using SidecarRs.Tools.Images;
using SidecarRs.Tools.Mapping;
using SidecarRs.Tools.Models;
using SidecarRs.Tools.Reports;

namespace SidecarRs.Tools.Toolbox.Classification;

internal sealed class Classify()
    : Tool<Classify.Options, ClassifiedResult>(
        "classify",
        "Classify an image",
        ToolGroups.Classification,
        """
        Maps an image with a saved model.

        The image needs the bands that the model was trained on, in the same units. They are found by name or wavelength, so their order does not matter. A pixel that lacks one of them is nodata.
        """
    )
{
    protected override ClassifiedResult Run(Options options, Job job, Report report)
    {
        var model = ModelFile.Read(options.Model);
        var images = options.Images.Open(job, model.Features);
        var features = options.Part.Of(images.Bind(model.Features, job));
        UnitsCheck.Warn(model, features, job);
        var map = new ImageClassifier(model, options.Certainty).Run(
            features,
            options.Output,
            job.AtStage("Classifying")
        );
        report.Add(part => [.. MapReport.Blocks(map, part), new Heading("Model"), TrainingReport.SettingsOf(model)]);
        return new ClassifiedResult(map.Classes, map.NodataPixels, map.UnclassifiedPixels, map.InapplicablePixels);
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

        [Parameter("Class map", "The class map, with the model's legend.", Kind = Kind.RasterOutput)]
        public required Destination Output { get; init; }

        [Include]
        public CertaintyOptions Certainty { get; init; } = new();

        [Parameter(Common.ReportLabel, Common.ReportHelp, Kind = Kind.FileOutput, Extensions = ["html"])]
        public Destination? Report { get; init; }
    }
}
