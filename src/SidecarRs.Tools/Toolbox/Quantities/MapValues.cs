using SidecarRs.Tools.Models;
using SidecarRs.Tools.Regressing;
using SidecarRs.Tools.Reports;
using SidecarRs.Tools.Selecting;

namespace SidecarRs.Tools.Toolbox.Quantities;

internal sealed class MapValues()
    : Tool<MapValues.Options, MapValues.Result>(
        "map-values",
        "Map a quantity",
        ToolGroups.Quantities,
        """
        Maps a measured quantity, such as biomass, yield, cover or depth, from an image and field plots, in one step.

        Give 50 plots or more, spread over the image and over the range of values. The fit and the 90% intervals come from plots that the model has not seen.
        """
    )
{
    protected override string[] Keywords =>
        ["regression", "biomass", "yield", "chlorophyll", "bathymetry", "PLSR", "SVR", "continuous", "band selection"];

    protected override Result Run(Options options, Job job, Report report)
    {
        options.Regression.Learner.WarnOfUnusedSettings(job);
        var plan = job.Plan();
        var reading = plan.Add(10);
        var training = plan.Add(options.Regression.Select == SearchChoice.None ? 30 : 200);
        var predicting = plan.Add(50, "Predicting");

        var data = PlotData.Load(options.Plots, options.Regression, reading.Begin());

        // Before the training, so that a wrong extent is refused early.
        var images = options.Plots.Images.ToMap(data.Images!, options.Extent, job);

        var trained = new TrainedRegressor(data, options.Regression, training.Begin());
        trained.Save(options.Model);
        var model = trained.Model;
        var map = new ValueMapper(model, options.Certainty).Run(
            images.BindOwn(model.Features),
            options.Output,
            predicting.Begin()
        );
        report.Add(part =>
            [
                .. ValueMapReport.Blocks(map, model.Quantity, options.Output, trained.Assessment, part),
                .. RegressionReport.Blocks(trained, showsPlaces: false),
            ]
        );
        return new Result(trained) { Map = map };
    }

    internal sealed record Options : ToolOptions
    {
        [Include(
            Requiring = [nameof(PlotOptions.Input), nameof(PlotOptions.Samples)],
            Without = [nameof(PlotOptions.Table), nameof(PlotOptions.Columns)]
        )]
        public PlotOptions Plots { get; init; } = new();

        [Include]
        public RegressionOptions Regression { get; init; } = new();

        [Parameter(
            Common.ExtentLabel,
            Common.ExtentHelp + " Samples outside it still train.",
            Kind = Kind.Extent,
            Parents = ["input"],
            Advanced = true
        )]
        public double[] Extent { get; init; } = [];

        [Parameter(ValueCertaintyOptions.MapLabel, ValueCertaintyOptions.MapHelp, Kind = Kind.RasterOutput)]
        public required Destination Output { get; init; }

        [Include]
        public ValueCertaintyOptions Certainty { get; init; } = new();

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
            "The trained model, to map other images with.",
            Kind = Kind.FileOutput,
            Extensions = [ModelFile.Extension]
        )]
        public Destination? Model { get; init; }
    }

    internal sealed record Result : RegressionResult
    {
        public Result(TrainedRegressor trained)
            : base(trained) { }

        public required ValueMapResult Map { get; init; }
    }
}
