namespace SidecarRs.Tools.Mapping;

/// <summary>The rasters that can accompany a class map.</summary>
internal sealed record CertaintyOptions
{
    [Parameter("Confidence", "The probability of each pixel's class, from 0 to 1. It ranks the pixels of one map; it is not calibrated.", Kind = Kind.RasterOutput)]
    public Destination? Confidence { get; init; }

    [Parameter("Class probabilities", "One band per class, in the order of their codes; they sum to 1.", Kind = Kind.RasterOutput)]
    public Destination? Probabilities { get; init; }
}
