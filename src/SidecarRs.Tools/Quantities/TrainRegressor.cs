using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Learning;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Quantities;

internal sealed class TrainRegressor()
    : Tool<TrainRegressor.Options, RegressionResult>(
        "train-regressor",
        "Train a regressor",
        ToolGroups.Quantities,
        """
        Learns a quantity from measured plots, measures the fit and saves a model for "Predict values".

        The model is trained on all plots. Its fit and its 90% intervals come from plots that were held out, with their neighbours.
        """
    )
{
    protected override string[] Keywords => ["regression", "PLSR", "SVR", "RMSE", "band selection", "calibration"];

    protected override RegressionResult Run(Options options, Job job, Report report)
    {
        var run = options.Regression.RunOn(options.Plots, job) with
        {
            ModelFile = options.Model,
            Seasons = options.Seasons,
        };
        var trained = run.Train(job);
        report.Add(() => RegressionReport.Blocks(trained));
        return new RegressionResult(trained);
    }

    internal sealed record Options : ToolOptions
    {
        [Include]
        public PlotOptions Plots { get; init; } = new();

        [Include]
        public RegressionOptions Regression { get; init; } = new();

        [Include]
        public SeasonOptions Seasons { get; init; } = new();

        [Parameter(
            "Model",
            "The trained model, with its features and intervals.",
            Kind = Kind.FileOutput,
            Extensions = [ModelFile.Extension],
            Suggested = true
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
