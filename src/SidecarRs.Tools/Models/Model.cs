using SidecarRs.Geo.Legends;
using SidecarRs.Methods.Accuracy;
using SidecarRs.Methods.Classifiers;
using SidecarRs.Methods.Context;
using SidecarRs.Methods.Features;

namespace SidecarRs.Tools.Models;

/// <summary>What any model knows of the pixels that it was fitted to.</summary>
internal interface IFittedModel
{
    FeatureSet Features { get; }

    /// <summary>Per feature, the lowest value among the training samples.</summary>
    float[] Minima { get; }

    float[] Maxima { get; }

    /// <summary>A record of how it was trained; prediction does not use them.</summary>
    IReadOnlyList<(string Name, string[] Values)> Settings { get; }

    /// <summary>Of the image that it was trained on, if it looks at neighbours and that is known.</summary>
    double? PixelMetres { get; }

    /// <summary>Worked out only when it is saved or used.</summary>
    Lazy<Applicability> Applicability { get; }
}

/// <summary>All that is needed to classify another image.</summary>
internal sealed record Model(
    FeatureSet Features,
    Legend Legend,
    Classifier Classifier,
    float[] Minima,
    float[] Maxima,
    IReadOnlyList<(string Name, string[] Values)> Settings
) : IFittedModel
{
    public double? PixelMetres { get; init; }

    public Smoothing? Smoothing { get; init; }

    /// <summary>Of the probabilities after the smoothing; null if too little was held out.</summary>
    public ConfidenceCalibration? Calibration { get; init; }

    /// <summary>Its accuracy and calibration are of whole objects, and not of pixels.</summary>
    public bool ByObjects { get; init; }

    /// <summary>Null if it was not measured.</summary>
    public MeasuredAccuracy? Accuracy { get; init; }

    public required Lazy<Applicability> Applicability { get; init; }

    /// <summary>What was measured on pixels does not hold for a map by objects, nor the reverse.</summary>
    public bool WasMeasuredAs(bool isMapByObjects) => ByObjects == isMapByObjects;
}

/// <summary>It keeps the background of its training area, so a pixel's score does not depend on what else is in the image.</summary>
/// <param name="Score">One feature.</param>
internal sealed record DetectorModel(
    FeatureSet Score,
    double Threshold,
    IReadOnlyList<(string Name, string[] Values)> Settings
);
