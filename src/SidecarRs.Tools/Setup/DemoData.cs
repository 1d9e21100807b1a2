using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Tiles;
using SidecarRs.Geo.ValueRasters;
using SidecarRs.Methods.Synthetic;
using SidecarRs.Tools.Framework.Reporting;

namespace SidecarRs.Tools.Setup;

internal sealed class DemoData()
    : Tool<DemoData.Options, DemoData.Result>(
        "demo-data",
        "Create synthetic demo data",
        ToolGroups.Setup,
        """
        Generates a synthetic six-band image and labelled polygons, to try the other tools on.

        The scene shows no real place, and accuracy on it says nothing about real imagery.
        """
    )
{
    private const int PixelMetres = 30;

    protected override string[] Keywords => ["example", "sample data", "tutorial"];

    protected override Result Run(Options options, Job job, Report report)
    {
        var plan = job.Plan();
        var generating = plan.Add(4, "Generating the scene");
        var writing = plan.Add(1);
        var scene = SyntheticScene.Generate(options.Size, options.Seed, generating.Begin());

        // The scene lies in the open sea, so that nobody takes it for the land beneath it.
        var placement = new Affine(400_000, PixelMetres, 0, 4_500_000, 0, -PixelMetres);
        var grid = new Grid(options.Size, options.Size, placement, Crs.FromEpsg(32628));

        writing.Begin();
        WriteImage(options.Output, grid, scene.Bands);
        GeoPackageWriter.Write(
            options.Samples,
            grid.Crs,
            ["class"],
            [.. scene.Plots.Select(plot => Polygon(plot, grid))]
        );
        var classes = SyntheticScene.ClassNames.Select((name, label) => ((long)label, name, (Colour?)null));
        QgisStyle.WritePolygons(options.Samples, Legend.Of(classes, codesAreInvented: true), byName: true);
        return new Result(scene.Plots.Length);
    }

    private static void WriteImage(Destination output, Grid grid, float[][] values)
    {
        var bands = SyntheticScene.Sensor.Select(band => new OutputBand(
            $"{band.Name} ({band.Nanometres} nm)",
            band.Nanometres
        ));
        using var image = new ValueRasterWriter(output, Tiling.For(grid, striped: true, values.Length), [.. bands]);
        image.Write(grid.Bounds, values);
        image.Complete();
    }

    private static NewFeature Polygon(SyntheticPlot plot, Grid grid)
    {
        int left = plot.Column;
        int top = plot.Row;
        int right = left + plot.Side;
        int bottom = top + plot.Side;
        (int Column, int Row)[] ring = [(left, top), (right, top), (right, bottom), (left, bottom), (left, top)];
        var vertices = ring.Select(corner => grid.Transform.Apply(corner.Column, corner.Row));
        return new NewFeature([.. vertices], [SyntheticScene.ClassNames[plot.Label]]);
    }

    internal sealed record Options : ToolOptions
    {
        [Parameter("Size", "The image's width and height in pixels.", Advanced = true, Minimum = 200, Maximum = 4000)]
        public int Size { get; init; } = 480;

        [Parameter(Common.SeedLabel, Common.SeedHelp, Advanced = true, Minimum = 0)]
        public int Seed { get; init; } = Common.DefaultSeed;

        [Parameter(
            "Synthetic image",
            "Reflectance in blue, green, red, near infrared and two shortwave infrared bands.",
            Kind = Kind.RasterOutput
        )]
        public required Destination Output { get; init; }

        [Parameter("Synthetic samples", "Polygons with the field 'class'.", Kind = Kind.VectorOutput)]
        public required Destination Samples { get; init; }
    }

    internal sealed record Result(int Polygons);
}
