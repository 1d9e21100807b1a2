namespace SidecarRs.Geo.ClassMaps;

/// <summary>How much of a map each class covers.</summary>
/// <param name="Hectares">This is null without a CRS.</param>
public sealed record ClassSizes(long[] Pixels, double[]? Hectares)
{
    /// <summary>The areas to weigh the classes by: hectares if they are known, and otherwise pixels.</summary>
    public double[] Areas => Hectares ?? Array.ConvertAll(Pixels, count => (double)count);
}
