using SidecarRs.Geo.ClassMaps;
using SidecarRs.Geo.Projections;
using SidecarRs.Tools.Framework.Reporting;

namespace SidecarRs.Tools.Export;

/// <summary>How a map's polygons are drawn.</summary>
internal sealed record PolygonOptions
{
    [Parameter(
        "Simplify the polygons",
        "Borders may move by so many pixels, and neighbours still fit together. 1 removes the steps of the pixels, and 0 keeps them.",
        Minimum = 0,
        Maximum = 100
    )]
    public double Simplify { get; init; }

    /// <returns>The number of polygons.</returns>
    public long Write(ClassMap map, PixelAreas? areas, Destination output, Job job)
    {
        string simplified =
            Simplify > 0
                ? $", and their borders were simplified with a tolerance of {Simplify} × the pixel size ({Reference.Simplification})"
                : "";
        job.Describe($"The map was converted to polygons{simplified}.");
        return MapPolygons.Write(map, areas, Simplify, output, job);
    }
}

internal sealed class MapToPolygons()
    : Tool<MapToPolygons.Options, MapToPolygons.Result>(
        "map-to-polygons",
        "Convert a map to polygons",
        ToolGroups.Export,
        """
        Makes a polygon of each patch of a class map, with its class's name and colour and its true hectares.

        Pixels that touch by a side are one patch. The hectares are those of the pixels, also if the borders are simplified. Sieve a speckled map first, or it gives very many polygons.
        """
    )
{
    protected override string[] Keywords => ["polygonize", "vectorize", "raster to vector", "shapefile", "generalise"];

    protected override Result Run(Options options, Job job, Report report)
    {
        var plan = job.Plan();
        var reading = plan.Add(1, "Reading the map");
        var tracing = plan.Add(9, "Tracing the polygons");

        var map = ClassMap.Open(options.Input, reading.Begin());
        var areas = PixelAreas.Of(map.Grid, options.Input, job);
        return new Result(options.Outlines.Write(map, areas, options.Output, tracing.Begin()));
    }

    internal sealed record Options : ToolOptions
    {
        [Parameter("Class map", "A raster of class codes.", Kind = Kind.Raster, ClassMap = true)]
        public required Source Input { get; init; }

        [Include]
        public PolygonOptions Outlines { get; init; } = new();

        [Parameter("Polygons", "With the fields code, class, hectares and colour.", Kind = Kind.VectorOutput)]
        public required Destination Output { get; init; }
    }

    internal sealed record Result([property: Scalar("Number of polygons")] long Polygons);
}
