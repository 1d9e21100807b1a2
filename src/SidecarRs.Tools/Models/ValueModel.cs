using SidecarRs.Methods.Accuracy;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Regression;

namespace SidecarRs.Tools.Models;

/// <summary>What was measured, and the range of the measurements: all of it, and from the 2nd to the 98th percentile.</summary>
internal sealed record MeasuredQuantity(string Name, float Lowest, float Highest, float Low, float High)
{
    /// <summary>The values between which its maps are shaded.</summary>
    public (double Low, double High) Ramp => Low < High ? (Low, High) : (Lowest, Highest);
}

/// <summary>All that is needed to map a quantity on another image.</summary>
internal sealed record ValueModel(
    FeatureSet Features,
    Regressor Regressor,
    MeasuredQuantity Quantity,
    float[] Minima,
    float[] Maxima,
    IReadOnlyList<(string Name, string[] Values)> Settings
) : IFittedModel
{
    public double? PixelMetres { get; init; }

    /// <summary>Null if too little was held out.</summary>
    public PredictionInterval? Interval { get; init; }

    public required Lazy<Applicability> Applicability { get; init; }
}
