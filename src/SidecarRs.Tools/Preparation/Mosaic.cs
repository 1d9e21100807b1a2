using SidecarRs.Geo.Composites;
using SidecarRs.Geo.Images;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Inputs;
using SidecarRs.Tools.Mapping.ClassMaps;

namespace SidecarRs.Tools.Preparation;

internal sealed class Mosaic()
    : Tool<Mosaic.Options, Mosaic.Result>(
        "mosaic",
        "Mosaic images or maps",
        ToolGroups.Preparation,
        """
        Joins images, or class maps, that lie side by side into one file, also across projections.

        Where they overlap, the first that has a value gives it. Bands and classes are matched by their names, so maps with different codes join rightly. For scenes of several dates with clouds, make a composite.
        """
    )
{
    protected override string[] Keywords => ["merge", "join tiles", "stitch", "reproject"];

    protected override Result Run(Options options, Job job, Report report)
    {
        var covering = options.Grid.Covering;
        var reading = options.Reading.For(dates: [], numberedBands: []) with { KeepsImagesApart = true };
        var images = ImageSeries.Open(options.Input, reading, job);
        if (Mosaics.AreClassMaps(images))
        {
            var (map, pixels) = Mosaics.OfClassMaps(images, covering, options.Output, job.AtStage("Joining"));
            return new Result(map.Grid.Width, map.Grid.Height, new WrittenMap(map, pixels).Classes);
        }

        var grid = Mosaics.OfImages(images, covering, options.Output, job.AtStage("Joining"));
        return new Result(grid.Width, grid.Height, Classes: null);
    }

    internal sealed record Options : ToolOptions
    {
        [Parameter(
            "Images or class maps",
            "Where they overlap, the earlier one lies on top.",
            Kind = Kind.Raster,
            Expected = true
        )]
        public required Source[] Input { get; init; }

        [Include]
        public GridOptions Grid { get; init; } = new();

        [Include]
        public ReadingOptions Reading { get; init; } = new();

        [Parameter("Mosaic", "All the inputs on one grid.", Kind = Kind.RasterOutput)]
        public required Destination Output { get; init; }
    }

    internal sealed record Result(int Width, int Height, MappedClass[]? Classes);
}
