using System.Text.Json.Serialization;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Learning;

namespace SidecarRs.Tools.Quantities;

/// <summary>What the mean of the training values would score on the same samples.</summary>
internal sealed record PlainMeanFit(double? R2, double Rmse, double Mae);

/// <param name="Bias">The mean of predicted less observed.</param>
/// <param name="Coverage">The share of the measurements within their 90% intervals.</param>
internal sealed record FitResult(double? R2, double Rmse, double Mae, double Bias, double? Coverage)
{
    /// <summary>The 95% interval of the RMSE. Like the others, it is null if the groups are too few to tell.</summary>
    public required double[]? Ci95 { get; init; }

    public required double[]? R2Ci95 { get; init; }

    public required double[]? MaeCi95 { get; init; }

    public required double[]? BiasCi95 { get; init; }

    public required double[]? CoverageCi95 { get; init; }

    public required double? MeanIntervalWidth { get; init; }

    public required PlainMeanFit Baseline { get; init; }

    public required int Samples { get; init; }

    public required int Groups { get; init; }

    public required string Method { get; init; }

    /// <summary>It is false if any test sample has helped to make what it tests.</summary>
    public required bool Independent { get; init; }

    [JsonIgnore]
    public string Headline =>
        $"{(Independent ? "" : "Not independent: ")}R² {Format.Share(R2, R2Ci95, "0.00")}, RMSE {Format.Share(Rmse, Ci95, Format.AsQuantity(Rmse))}.";
}

/// <summary>The result of any tool that trains a regressor.</summary>
internal record RegressionResult
{
    /// <param name="map">This is null if the tool makes no map.</param>
    public RegressionResult(TrainedRegressor trained, ValueMapResult? map = null)
    {
        InapplicableShare = map?.UnlikeShare ?? trained.UnlikeShare;
        TestsAreTooNear = trained.TestsAreTooNear;
        Fit = trained.Scores.Fit?.ToResult();
        FitAllFeatures = trained.WithAllFeatures?.Fit?.ToResult();
        Features = trained.Model.Features.Names;
        Selected = trained.Selection is null ? null : Features;
        Importance = QuantityTask.ImportanceOf(trained)?.ByFeature();
        Chosen = trained.Training.Chosen.ToDictionary();
        Samples = trained.Samples.Set.Count;
    }

    public FitResult? Fit { get; }

    /// <summary>The fit with all features. It is null without a search.</summary>
    public FitResult? FitAllFeatures { get; }

    [Scalar("R²")]
    public double? R2 => Fit?.R2;

    [Scalar("Root mean square error")]
    public double? Rmse => Fit?.Rmse;

    [Scalar("Coverage of the 90% intervals")]
    public double? Coverage => Fit?.Coverage;

    /// <summary>This share of the image is unlike the training samples.</summary>
    public double? InapplicableShare { get; }

    /// <summary>The test samples lie much nearer to the training samples than most of the map does.</summary>
    public bool TestsAreTooNear { get; }

    public string[] Features { get; }

    public string[]? Selected { get; }

    public FeatureImportance[]? Importance { get; }

    /// <summary>The settings that were chosen in folds of the training samples.</summary>
    public Dictionary<string, double> Chosen { get; }

    public int Samples { get; }
}
