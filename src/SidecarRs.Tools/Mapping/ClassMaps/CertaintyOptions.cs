using SidecarRs.Methods.Splits;

namespace SidecarRs.Tools.Mapping.ClassMaps;

/// <summary>The options that show where a class map should not be trusted.</summary>
internal sealed record CertaintyOptions
{
    [Parameter(
        "Lowest confidence",
        "Pixels with less stay unclassified, as nodata. The accuracy that is reported still counts them.",
        Advanced = true,
        Minimum = 0,
        Maximum = 1
    )]
    public double MinConfidence { get; init; }

    [Parameter(
        "Confidence",
        "The chance that a pixel's class is right, from 0 to 1, as measured on held-out samples for each class. It holds where the model is applicable, and for images with the training image's shares of the classes.",
        Kind = Kind.RasterOutput
    )]
    public Destination? Confidence { get; init; }

    [Parameter(ApplicabilityMap.Label, ApplicabilityMap.Help, Kind = Kind.RasterOutput)]
    public Destination? Applicability { get; init; }

    [Parameter(
        "Class probabilities",
        "The classifier's own, after any smoothing, and not calibrated: one band per class, in the order of their codes; they sum to 1.",
        Kind = Kind.RasterOutput
    )]
    public Destination? Probabilities { get; init; }

    public bool NeedsConfidence => Confidence is not null || MinConfidence > 0;

    public CertaintyOptions Remembering(SeenSamples seen)
    {
        Destination? Marked(Destination? output) => output is null ? null : output with { Seen = seen };

        return this with
        {
            Confidence = Marked(Confidence),
            Probabilities = Marked(Probabilities),
        };
    }
}
