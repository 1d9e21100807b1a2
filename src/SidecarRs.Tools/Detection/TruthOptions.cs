using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Samples;

namespace SidecarRs.Tools.Detection;

internal sealed record TruthOptions
{
    [Parameter(
        "Truth",
        "Polygons or points on the targets, with everything else as background; or a raster or labelled layer, in which nodata and unlabelled ground do not count.",
        Kind = Kind.VectorOrRaster
    )]
    public Source? Truth { get; init; }

    [Parameter("Class field", "If the layer holds background too.", Parents = ["truth"])]
    public Field? ClassField { get; init; }

    [Parameter("Target class", "The name or code that counts as the target. By default every code but 0.")]
    public string? Positive { get; init; }

    public Truth Open(Grid grid, Job job) => new(Truth!, ClassField, Positive, grid, job);
}
