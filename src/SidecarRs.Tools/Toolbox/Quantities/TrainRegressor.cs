using SidecarRs.Tools.Models;
using SidecarRs.Tools.Regressing;
using SidecarRs.Tools.Reports;

namespace SidecarRs.Tools.Toolbox.Quantities;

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
        options.Regression.Learner.WarnOfUnusedSettings(job);
        var plan = job.Plan();
        var reading = plan.Add(1);
        var training = plan.Add(6);

        var data = PlotData.Load(options.Plots, options.Regression, reading.Begin());
        var trained = new TrainedRegressor(data, options.Regression, training.Begin());
        trained.Save(options.Model);
        report.Add(() => RegressionReport.Blocks(trained));
        return new RegressionResult(trained);
    }

    internal sealed record Options : ToolOptions
    {
        [Include]
        public PlotOptions Plots { get; init; } = new();

        [Include]
        public RegressionOptions Regression { get; init; } = new();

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
