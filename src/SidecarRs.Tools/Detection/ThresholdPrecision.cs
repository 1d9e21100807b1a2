using SidecarRs.Methods.Detection;
using SidecarRs.Tools.Framework.Reporting;

namespace SidecarRs.Tools.Detection;

/// <summary>What a threshold marks, on the ground where the truth is known.</summary>
/// <param name="Precision">This share of the marked pixels are targets.</param>
/// <param name="MarkedPerTarget">The marked area is this many times that of the targets.</param>
internal sealed record ThresholdPrecision(
    double Threshold,
    double DetectionRate,
    double Precision,
    double MarkedPerTarget
)
{
    public static ThresholdPrecision Of(Roc roc, RocPoint point) =>
        new(point.Threshold, point.DetectionRate, roc.PrecisionAt(point), roc.MarkedAt(point) / roc.TargetWeight);

    public string Describe() =>
        $"finds {Format.Percent(DetectionRate)} of the targets. It marks {MarkedPerTarget:0.#} times their area, and {Format.Percent(Precision)} of the marked pixels are targets";
}
