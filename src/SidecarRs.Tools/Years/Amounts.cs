using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Projections;

namespace SidecarRs.Tools.Years;

/// <summary>Sums the pixels and the hectares of some labels, tile by tile.</summary>
/// <param name="areas">They are null without a CRS.</param>
internal sealed class Amounts(int labelCount, PixelAreas? areas)
{
    private readonly double[] hectares = new double[labelCount];

    public long[] Pixels { get; } = new long[labelCount];

    public double? HectaresOf(int label) => areas is null ? null : hectares[label];

    /// <param name="labels">A negative one counts for nothing.</param>
    public void Add(Window tile, int[] labels)
    {
        areas?.Add(tile, labels, hectares);
        foreach (int label in labels)
        {
            if (label >= 0)
            {
                Pixels[label]++;
            }
        }
    }
}
