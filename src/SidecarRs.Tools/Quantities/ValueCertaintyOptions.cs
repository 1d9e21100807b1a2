using SidecarRs.Tools.Mapping;

namespace SidecarRs.Tools.Quantities;

/// <summary>The rasters that say how far to trust a map of a quantity.</summary>
internal sealed record ValueCertaintyOptions
{
    public const string MapLabel = "Predicted values";
    public const string MapHelp = "The quantity, in the unit of the measurements.";

    [Parameter(
        "Lower end of the 90% interval",
        "Nine in ten new plots are expected to measure between this and the upper end, where the model is applicable.",
        Kind = Kind.RasterOutput
    )]
    public Destination? Lower { get; init; }

    [Parameter("Upper end of the 90% interval", "The other end of that interval.", Kind = Kind.RasterOutput)]
    public Destination? Upper { get; init; }

    [Parameter(ApplicabilityMap.Label, ApplicabilityMap.Help, Kind = Kind.RasterOutput)]
    public Destination? Applicability { get; init; }
}
