using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Inputs;
using SidecarRs.Tools.Mapping;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Quantities;

internal sealed class PredictValues()
    : Tool<PredictValues.Options, ValueMapResult>(
        "predict-values",
        "Predict values",
        ToolGroups.Quantities,
        """
        Maps a quantity on an image with a saved regressor.

        The image needs the bands that the model was trained on, in the same units. They are found by name or wavelength, so their order does not matter. A pixel that lacks one of them is nodata. A series of another year is interpolated to the model's days of the season. The tool warns if the image is not like the model's own.
        """
    )
{
    protected override string[] Keywords => ["regression", "apply model", "prediction interval"];

    protected override ValueMapResult Run(Options options, Job job, Report report)
    {
        var model = ModelFile.ReadRegressor(options.Model, job);
        var images = options.Images.Open(job, model.Features);
        var applied = new AppliedModel<float>(model, images, options.Adapting.Adapt, job.MessagesOnly());
        var features = options.Part.Of(applied.Features);
        var check = new LikenessCheck<float>(model, applied, features.CoveredGrid);
        job.Describe(applied.Describe(report.SubjectOf("input")));

        var map = new QuantityMapper(model, options.Certainty) { Likeness = check }.Run(
            features,
            options.Output,
            job.AtStage("Predicting")
        );
        map = map with { Likeness = check.Conclude(job) };
        report.Add(part =>
            [
                .. ValueMapReport.Blocks(map, model.Quantity!, options.Output, errors: null, part),
                .. map.Likeness.Blocks(),
                new Heading("Model"),
                ModelReport.SettingsOf(model),
            ]
        );
        return map;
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
            "A model file from \"Map a quantity\" or \"Train a regressor\".",
            Kind = Kind.File,
            Extensions = [ModelFile.Extension]
        )]
        public required Source Model { get; init; }

        [Include]
        public AdaptOptions Adapting { get; init; } = new();

        [Parameter(ValueCertaintyOptions.MapLabel, ValueCertaintyOptions.MapHelp, Kind = Kind.RasterOutput)]
        public required Destination Output { get; init; }

        [Include]
        public ValueCertaintyOptions Certainty { get; init; } = new();

        [Parameter(Common.ReportLabel, Common.ReportHelp, Kind = Kind.FileOutput, Extensions = ["html"])]
        public Destination? Report { get; init; }
    }
}
