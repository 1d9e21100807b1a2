using SidecarRs.Geo.Images;
using SidecarRs.Geo.Objects;
using SidecarRs.Methods.Numerics;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Inputs;

namespace SidecarRs.Tools.Objects;

internal sealed class Segment()
    : Tool<Segment.Options, Segment.Result>(
        "segment",
        "Segment an image",
        ToolGroups.Objects,
        """
        Cuts an image into objects: patches of pixels that look alike.

        Give the result to a classification tool as its objects, and each gets one class. Choose a size somewhat below that of the fields or roofs that you want to map, since too small does less harm than too large.
        """
    )
{
    protected override string[] Keywords =>
        ["OBIA", "superpixels", "segmentation", "object-based", "region merging", "SLIC"];

    protected override Result Run(Options options, Job job, Report report)
    {
        var plan = job.Plan();
        var segmenting = plan.Add(1);
        var tracing = plan.Add(options.Polygons is null ? 0 : 2, "Writing the polygons");

        var features = options.Images.Bind(job);
        if (options.Polygons is not null)
        {
            ObjectStatistics.Check(features, options.Size);
        }

        var (count, pixels) = new Segmenter(WithinLimit(features, job), options.Size, options.Compactness).Run(
            options.Output,
            segmenting.Begin()
        );
        double meanSize = pixels / (double)count;
        job.Log($"{Phrase.Count(count, "object")}, of {meanSize:N0} pixels on average.");
        if (options.Polygons is { } polygons)
        {
            var objects = ObjectLayer.Open(options.Output.AsSource(), features.Images.Grid, job.Silent());
            ObjectStatistics.Write(features, objects, polygons, tracing.Begin());
        }

        var grid = features.Images.Grid;
        return new Result(count, meanSize, ((long)grid.Width * grid.Height) - pixels);
    }

    /// <summary>The time to find the components grows with the cube of the features, and neighbouring bands repeat each other.</summary>
    private static BoundFeatures WithinLimit(BoundFeatures bound, Job job)
    {
        const int MostFeatures = 500;
        var all = bound.Features;
        if (all.Count > MostFeatures)
        {
            job.Warn(
                $"Of the {all.Count:N0} features, {MostFeatures} evenly spread ones were used to find the objects; to choose others, give 'bands'."
            );
        }

        return bound with
        {
            Features = all with { Features = all.Features.ToArray().Spread(MostFeatures) },
        };
    }

    internal sealed record Options : ToolOptions
    {
        [Include(Requiring = [nameof(ImageOptions.Input)])]
        public ImageOptions Images { get; init; } = new();

        [Parameter(
            "Object size (pixels)",
            "The objects' mean area. They come out larger on even ground, and smaller where there is detail.",
            Minimum = 2,
            Maximum = 20_000
        )]
        public int Size { get; init; } = 100;

        [Parameter(
            "Compactness",
            "At 0, objects follow the image alone; higher makes them rounder and more alike in size.",
            Advanced = true,
            Minimum = 0,
            Maximum = 10
        )]
        public double Compactness { get; init; } = 0.15;

        [Parameter("Objects", "A raster of ids from 1. Missing pixels belong to no object.", Kind = Kind.RasterOutput)]
        public required Destination Output { get; init; }

        [Parameter(
            "Object polygons",
            "With each object's area, and the mean and deviation of every feature.",
            Kind = Kind.VectorOutput
        )]
        public Destination? Polygons { get; init; }
    }

    internal sealed record Result(
        [property: Scalar("Number of objects")] int Count,
        double MeanSize,
        long NodataPixels
    );
}
