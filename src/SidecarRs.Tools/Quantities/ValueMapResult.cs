using System.Text.Json.Serialization;
using SidecarRs.Methods.Regression;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Mapping;

namespace SidecarRs.Tools.Quantities;

/// <summary>What was mapped. The figures are null for a part that is all nodata.</summary>
/// <param name="Mean">This is the mean over the mapped area, with all the model's errors.</param>
/// <param name="ExtrapolatedPixels">These have a value beyond the lowest or the highest measurement.</param>
/// <param name="Hectares">This is the mapped area. It is null without a CRS.</param>
internal sealed record ValueMapResult(
    double? Minimum,
    double? Mean,
    double? Maximum,
    long NodataPixels,
    long ExtrapolatedPixels,
    long? InapplicablePixels,
    double? Hectares
)
{
    [JsonIgnore]
    public double? UnlikeShare { get; init; }

    /// <summary>Only a map by a saved model has this.</summary>
    public Likeness? Likeness { get; init; }

    /// <summary>The map's mean less the mean error of the held-out plots. It is null if no plot on the map was held out.</summary>
    public double? EstimatedMean { get; private init; }

    /// <summary>The lower end of the 95% interval of the true mean.</summary>
    public double? Low { get; private init; }

    public double? High { get; private init; }

    /// <summary>The mean times the hectares. It is a total only for a quantity that is measured per hectare.</summary>
    public double? Total => (EstimatedMean ?? Mean) * Hectares;

    public double? TotalLow => Low * Hectares;

    public double? TotalHigh => High * Hectares;

    [JsonIgnore]
    public string Summary
    {
        get
        {
            static string WithInterval(double? value, double? low, double? high) =>
                Format.Share(
                    value,
                    low is null || high is null ? null : [low.Value, high.Value],
                    Format.AsQuantity(value ?? 0)
                );

            bool isEstimated = EstimatedMean is not null;
            string mean = isEstimated
                ? $"The true mean is estimated at {WithInterval(EstimatedMean, Low, High)}, if the plots were placed at random."
                : $"The map's mean is {Format.Quantity(Mean)}, with all the model's errors.";
            string total = isEstimated ? WithInterval(Total, TotalLow, TotalHigh) : Format.Quantity(Total);
            return Hectares is null
                ? mean
                : $"{mean} If the quantity is per hectare, its total on {Format.Quantity(Hectares)} ha is {total}.";
        }
    }

    /// <summary>This is the difference estimator of model-assisted surveys (Särndal, Swensson and Wretman 1992).</summary>
    /// <param name="bias">This is the mean of predicted less measured, at held-out plots on the map.</param>
    /// <param name="scale">The estimates stay within its bounds.</param>
    public ValueMapResult CorrectedBy(FitEstimate? bias, ValueScale scale)
    {
        double? Less(double? error) =>
            Mean - error is double value ? Math.Clamp(value, scale.Minimum, scale.Maximum) : null;

        return bias?.Ci95 is not { } interval
            ? this
            : this with
            {
                EstimatedMean = Less(bias.Value),
                Low = Less(interval.High),
                High = Less(interval.Low),
            };
    }
}
