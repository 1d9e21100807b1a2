using SidecarRs.Geo.ClassMaps;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Projections;
using SidecarRs.Tools.Framework.Reporting;
using SidecarRs.Tools.Mapping.ClassMaps;

namespace SidecarRs.Tools.Objects;

internal enum AreaUnit
{
    [Choice("hectares", "Hectares")]
    Hectares,

    [Choice("pixels", "Pixels")]
    Pixels,
}

internal sealed class Sieve()
    : Tool<Sieve.Options, Sieve.Result>(
        "sieve",
        "Remove small patches",
        ToolGroups.Tidying,
        """
        Brings a class map to a minimum mapping unit.

        Each smaller patch takes the class with which it shares the longest border, the smallest first. Nodata neither spreads nor changes. The legend is kept.
        """
    )
{
    private const double NotableShare = 0.25;

    protected override string[] Keywords =>
        ["sieve", "minimum mapping unit", "MMU", "generalise", "speckle", "post-classification"];

    protected override Result Run(Options options, Job job, Report report)
    {
        var plan = job.Plan();
        var reading = plan.Add(1, "Reading the map");
        var sieving = plan.Add(6, "Sieving");

        var map = ClassMap.Open(options.Input, reading.Begin());
        int fewest = FewestPixels(options, map.Grid, job);
        string area =
            options.Unit == AreaUnit.Hectares
                ? $"{options.MinArea} ha ({Phrase.Count(fewest, "pixel")})"
                : Phrase.Count(fewest, "pixel");
        job.Describe(
            $"The map was sieved to a minimum mapping unit of {area}: each smaller patch took the class with which it shared the longest border."
        );
        var sieve = new MapSieve(map, fewest, options.Diagonal);
        var sieved = sieve.Run(options.Output, sieving.Begin());

        double share = sieve.ChangedPixels / (double)sieved.Pixels.Sum();
        job.Log(
            $"Patches of fewer than {Phrase.Count(fewest, "pixel")} were removed, which changed {share:0.0%} of the map."
        );
        if (share > NotableShare)
        {
            job.Warn(
                $"{share:0%} of the map changed, since a patch needs {fewest:N0} pixels; check 'min-area' and its 'unit', and assess the map anew."
            );
        }

        if (sieve.Islands > 0)
        {
            job.Warn(
                $"{Phrase.Count(sieve.Islands, "smaller patch", "smaller patches")} stayed, having only nodata around."
            );
        }

        return new Result(sieved.Classes, sieved.NodataPixels, fewest, sieve.ChangedPixels);
    }

    private static int FewestPixels(Options options, Grid grid, Job job)
    {
        // With this tolerance, 0.07 ha are 7 pixels of 10 m, whatever the rounding.
        const double Tolerance = 1e-6;

        double pixels = options.MinArea;
        if (options.Unit == AreaUnit.Hectares)
        {
            var areas = PixelAreas.Of(grid, options.Input, job.Silent())
                ?? throw new InputException(
                    "unit",
                    $"'{options.Input.Name}' has no CRS, so its hectares are not known; give the area in pixels."
                );
            pixels /= areas.At(grid.Bounds);
        }

        if (pixels > (double)grid.Width * grid.Height)
        {
            throw new InputException("min-area", "it is larger than the whole map; check it and its 'unit'.");
        }

        int fewest = (int)Math.Ceiling(pixels - Tolerance);
        if (fewest <= 1)
        {
            job.Warn("The area is no larger than one pixel, so nothing changes; check 'min-area' and its 'unit'.");
        }

        return Math.Max(1, fewest);
    }

    internal sealed record Options : ToolOptions
    {
        [Parameter("Class map", "A raster of class codes.", Kind = Kind.Raster, ClassMap = true)]
        public required Source Input { get; init; }

        [Parameter("Minimum area", "Patches of this area or more stay.", Minimum = 0)]
        public double MinArea { get; init; } = 0.5;

        [Parameter("Unit", "Of the minimum area.")]
        public AreaUnit Unit { get; init; }

        [Parameter(
            "Corners connect",
            "Pixels that touch only at a corner are then one patch, which keeps thin diagonal lines.",
            Advanced = true
        )]
        public bool Diagonal { get; init; }

        [Parameter("Sieved map", "The class map without the small patches.", Kind = Kind.RasterOutput)]
        public required Destination Output { get; init; }
    }

    internal sealed record Result(MappedClass[] Classes, long NodataPixels, int MinPixels, long ChangedPixels);
}
