using SidecarRs.Geo.Legends;
using SidecarRs.Methods.Accuracy;
using SidecarRs.Methods.Context;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Learning;
using SidecarRs.Methods.Regression;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Tools.Models;

/// <summary>All that is needed to map classes or a quantity on another image.</summary>
/// <param name="Settings">These record how it was trained. Prediction does not use them.</param>
internal sealed record Model<TTarget>(
    FeatureSet Features,
    FittedModel<TTarget> Fitted,
    IReadOnlyList<(string Name, string[] Values)> Settings
)
{
    /// <summary>The lowest value of each feature among the training samples.</summary>
    public required float[] Minima { get; init; }

    /// <summary>The highest value of each feature among the training samples.</summary>
    public required float[] Maxima { get; init; }

    /// <summary>It is worked out only when it is saved or used.</summary>
    public required Lazy<Applicability> Applicability { get; init; }

    /// <summary>It is read only when it is saved. A model of a table has none, and neither has one of format 1 or 2.</summary>
    public Lazy<TrainingImage?> TrainingImage { get; init; } = new(() => null);

    /// <summary>The size of the training image's pixels, if the model looks at neighbours and the size is known.</summary>
    public double? PixelMetres { get; init; }

    /// <summary>It was saved earlier, so the image that it is given may be another than the one it learnt from.</summary>
    public bool IsFromAFile { get; init; }

    /// <summary>A classifier's classes. A regressor has none.</summary>
    public Legend Legend { get; init; } = new([], CodesAreInvented: false);

    public Smoothing? Smoothing { get; init; }

    /// <summary>It calibrates a classifier's probabilities after the smoothing. It is null if too little was held out.</summary>
    public ConfidenceCalibration? Calibration { get; init; }

    /// <summary>The accuracy and the calibration were measured on whole objects, and not on pixels.</summary>
    public bool ByObjects { get; init; }

    /// <summary>A classifier's accuracy, if it was measured.</summary>
    public MeasuredAccuracy? Accuracy { get; init; }

    /// <summary>What a regressor predicts. It is null for a classifier.</summary>
    public MeasuredQuantity? Quantity { get; init; }

    /// <summary>A regressor's prediction interval. It is null if too little was held out.</summary>
    public PredictionInterval? Interval { get; init; }

    /// <summary>What was measured on pixels does not hold for a map by objects, nor the reverse.</summary>
    public bool WasMeasuredAs(bool isMapByObjects) => ByObjects == isMapByObjects;
}

/// <summary>A quantity's name, the range of its measurements, and their 2nd and 98th percentiles.</summary>
internal sealed record MeasuredQuantity(string Name, float Lowest, float Highest, float Low, float High)
{
    /// <summary>Its maps are shaded between these values.</summary>
    public (double Low, double High) Ramp => Low < High ? (Low, High) : (Lowest, Highest);

    public static MeasuredQuantity Of(SampleSet<float> samples)
    {
        var values = new Quantiles(samples.Values);
        return new MeasuredQuantity(
            samples.QuantityName,
            (float)values[0],
            (float)values[1],
            (float)values[0.02],
            (float)values[0.98]
        );
    }
}

/// <summary>It keeps the background of its training area, so a pixel's score does not depend on what else is in the image.</summary>
/// <param name="Score">This set has one feature.</param>
internal sealed record DetectorModel(
    FeatureSet Score,
    double Threshold,
    IReadOnlyList<(string Name, string[] Values)> Settings
);
