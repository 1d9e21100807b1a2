using SidecarRs.Geo.ClassMaps;
using SidecarRs.Methods.Filters;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Learning;
using SidecarRs.Tools.Mapping.ClassMaps;

namespace SidecarRs.Tools.Classes;

internal sealed class Majority()
    : Tool<Majority.Options, MapResult>(
        "majority",
        "Majority filter",
        ToolGroups.Tidying,
        """
        Removes speckle from a class map by giving each pixel the commonest class in a square around it.

        In a tie a pixel keeps its class if that is among the commonest, and otherwise takes the lowest code. Nodata neither votes nor changes. The legend is kept.
        """
    )
{
    protected override string[] Keywords =>
        ["mode filter", "smooth", "speckle", "salt and pepper", "post-classification"];

    protected override MapResult Run(Options options, Job job, Report report)
    {
        Checks.OddWindow(options.Size, "size");
        var plan = job.Plan();
        var reading = plan.Add(1, "Reading the map");
        var smoothing = plan.Add(4, "Smoothing");

        var map = ClassMap.Open(options.Input, reading.Begin());
        job.Describe(TrainingMethods.OfMajority(options.Size));
        var smoothed = MapSmoother.Run(map, options.Size, options.Output, smoothing.Begin());
        return new MapResult(smoothed.Classes, smoothed.NodataPixels);
    }

    internal sealed record Options : ToolOptions
    {
        [Parameter("Class map", "A raster of class codes.", Kind = Kind.Raster, ClassMap = true)]
        public required Source Input { get; init; }

        [Parameter(
            "Window size",
            "The square's side, an odd number of pixels.",
            Minimum = 1,
            Maximum = MajorityFilter.LargestSize
        )]
        public int Size { get; init; } = 3;

        [Parameter("Smoothed map", "The filtered class map.", Kind = Kind.RasterOutput)]
        public required Destination Output { get; init; }
    }
}
