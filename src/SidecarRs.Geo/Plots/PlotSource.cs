using SidecarRs.Geo.Inputs;
using SidecarRs.Geo.Tables;

namespace SidecarRs.Geo.Plots;

/// <summary>Measurements at points or in polygons, in a raster or in a table; and how to read them.</summary>
/// <param name="Most">Samples beyond this number are thinned at random.</param>
public sealed record PlotSource(Source Source, Field ValueField, int Most)
{
    /// <summary>Plots that agree in all of these stay together.</summary>
    public IReadOnlyList<Field> GroupFields { get; init; } = [];

    /// <summary>The side of a spatial block in pixels; chosen from the plots' spread where null.</summary>
    public int? BlockSize { get; init; }

    /// <summary>A plot's pixels are averaged into one sample. Otherwise each is a sample with the plot's value.</summary>
    public bool Averages { get; init; } = true;

    public FillChoice Fill { get; init; }
}
