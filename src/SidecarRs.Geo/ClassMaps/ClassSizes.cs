using SidecarRs.Geo.Projections;

namespace SidecarRs.Geo.ClassMaps;

/// <summary>How much of a map, or of a part of it, each class covers.</summary>
/// <param name="Hectares">This is null without a CRS.</param>
public sealed record ClassSizes(long[] Pixels, double[]? Hectares)
{
    /// <summary>The areas to weigh the classes by: hectares if they are known, and otherwise pixels.</summary>
    public double[] Areas => Hectares ?? Array.ConvertAll(Pixels, count => (double)count);

    /// <summary>The area of each pixel. It is null without a CRS.</summary>
    public PixelAreas? PixelAreas { get; init; }

    /// <summary>Some pixels that have a class, spread evenly over the whole map.</summary>
    public (int Column, int Row)[] SpreadPixels { get; init; } = [];
}
