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

        The image needs the bands that the model was trained on, in the same units. They are found by name or wavelength, so their order does not matter. A pixel that lacks one of them is nodata.
        """
    )
{
    protected override string[] Keywords => ["regression", "apply model", "prediction interval"];

    protected override ValueMapResult Run(Options options, Job job, Report report)
    {
        var model = ModelFile.ReadRegressor(options.Model, job);
        var images = options.Images.Open(job, model.Features);
        var features = options.Part.Of(images.Bind(model.Features, job));
        UnitsCheck.Warn(model, features, job);

        var map = new QuantityMapper(model, options.Certainty).Run(features, options.Output, job.AtStage("Predicting"));
        report.Add(part =>
            [
                .. ValueMapReport.Blocks(map, model.Quantity!, options.Output, errors: null, part),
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

        [Parameter(ValueCertaintyOptions.MapLabel, ValueCertaintyOptions.MapHelp, Kind = Kind.RasterOutput)]
        public required Destination Output { get; init; }

        [Include]
        public ValueCertaintyOptions Certainty { get; init; } = new();

        [Parameter(Common.ReportLabel, Common.ReportHelp, Kind = Kind.FileOutput, Extensions = ["html"])]
        public Destination? Report { get; init; }
    }
}
