using SidecarRs.Geo.Legends;
using SidecarRs.Methods.Accuracy;
using SidecarRs.Methods.Classifiers;
using SidecarRs.Methods.Context;
using SidecarRs.Methods.Features;

namespace SidecarRs.Tools.Models;

/// <summary>All that is needed to map another image.</summary>
/// <param name="Minima">Per feature, the lowest value among the training samples.</param>
/// <param name="Settings">A record of how it was trained; prediction does not use them.</param>
internal sealed record Model(
    FeatureSet Features,
    Legend Legend,
    Classifier Classifier,
    float[] Minima,
    float[] Maxima,
    IReadOnlyList<(string Name, string[] Values)> Settings
)
{
    /// <summary>Of the image that it was trained on, if it looks at neighbours and that is known.</summary>
    public double? PixelMetres { get; init; }

    public Smoothing? Smoothing { get; init; }

    /// <summary>Of the probabilities after the smoothing; null if too little was held out.</summary>
    public ConfidenceCalibration? Calibration { get; init; }

    /// <summary>Null if it was not measured.</summary>
    public MeasuredAccuracy? Accuracy { get; init; }

    /// <summary>Worked out only when it is saved or used.</summary>
    public required Lazy<Applicability> Applicability { get; init; }
}

/// <summary>It keeps the background of its training area, so a pixel's score does not depend on what else is in the image.</summary>
/// <param name="Score">One feature.</param>
internal sealed record DetectorModel(
    FeatureSet Score,
    double Threshold,
    IReadOnlyList<(string Name, string[] Values)> Settings
);
