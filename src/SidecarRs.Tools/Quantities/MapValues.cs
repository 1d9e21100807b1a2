using SidecarRs.Geo.Images;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Quantities;

internal sealed class MapValues()
    : Tool<MapValues.Options, MapValues.Result>(
        "map-values",
        "Map a quantity",
        ToolGroups.Quantities,
        """
        Maps a measured quantity, such as biomass, yield, cover or depth, from an image and field plots, in one step.

        Give 50 plots or more, spread over the image and over the range of values. The fit and the 90% intervals come from plots that the model has not seen. If the plots were placed at random, the map's mean and total come with intervals too.
        """
    )
{
    protected override string[] Keywords =>
        ["regression", "biomass", "yield", "chlorophyll", "bathymetry", "PLSR", "SVR", "continuous", "band selection"];

    protected override Result Run(Options options, Job job, Report report)
    {
        ValueMapResult MakeMap(TrainedRegressor trained, BoundFeatures features, Job mapping)
        {
            var mapper = new QuantityMapper(trained.Model, options.Certainty) { EstimatesApplicability = true };
            var map = mapper.Run(features, options.Output, mapping.AtStage("Predicting"));

            // Plots that the model has seen, or that lie in one part of the map, cannot tell how far its mean is off.
            var fit = trained is { TestsAreTooNear: false, Scores.Fit.Independence.Holds: true }
                ? trained.Scores.Fit
                : null;
            if (fit is not null && !trained.Plan.Data.TestsCoverTheMap(job))
            {
                job.Warn(
                    "The test plots cover only a part of the map, so they cannot tell how far its mean is off. The mean and the total have the model's errors, and no interval; measure plots all over the map."
                );
                fit = null;
            }

            var scale = options.Regression.Scale.ForIntervals(trained.Samples.Set);
            return map.CorrectedBy(fit?.BiasOn(features.Images.Grid), scale);
        }

        var run = options.Regression.RunOn(options.Plots, job) with { ModelFile = options.Model };
        var (trained, map) = run.TrainAndMap(options.Extent, MakeMap, job);
        job.Log(map.Summary);
        report.Add(part =>
            [
                .. ValueMapReport.Blocks(map, trained.Model.Quantity!, options.Output, trained.Scores.Fit, part),
                .. RegressionReport.Blocks(trained, showsPlaces: false),
            ]
        );
        return new Result(trained, map);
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
        public Result(TrainedRegressor trained, ValueMapResult map)
            : base(trained, map) => Map = map;

        public ValueMapResult Map { get; }
    }
}
