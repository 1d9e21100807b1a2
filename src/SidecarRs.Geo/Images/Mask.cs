using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Geo.Inputs;
using SidecarRs.Geo.Projections;
using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Vectors;

namespace SidecarRs.Geo.Images;

/// <summary>Says where on a grid to work: inside polygons, or where a raster is neither zero nor missing.</summary>
internal sealed record Mask(Grid Grid, RasterHeader? Raster, PixelPolygon[] Polygons)
{
    public static Mask Open(Source source, Grid grid, Job job) =>
        RasterSources.IsRaster(source) ? FromRaster(source, grid, job) : FromPolygons(source, grid, job);

    public MaskReader OpenReader() => new(Raster is null ? null : new AlignedReader<float>(Raster, Grid), Polygons);

    private static Mask FromRaster(Source source, Grid grid, Job job)
    {
        using var file = new RasterFile(RasterSources.RasterOf(source));
        var header = FillFinder.HeaderWithFill(file, default, job);
        header.CheckAgainst(grid, job);
        if (header.Bands.Count != 1)
        {
            throw source.Fault(
                $"'{source.Name}' has {header.Bands.Count} bands; "
                    + "give a raster of one band that is not zero where pixels count."
            );
        }

        return new Mask(grid, header, Polygons: []);
    }

    private static Mask FromPolygons(Source source, Grid grid, Job job)
    {
        using var layer = FeatureLayer.Open(source, grid, job);
        Shape[] shapes = [.. layer.Read(fields: [], job).Select(feature => feature.Shape)];
        Shape.MoveToGrid(shapes, layer.Crs, grid, source, job);

        PixelPolygon[] polygons = [.. shapes.SelectMany(shape => shape.PixelPolygons())];
        if (!polygons.Any(polygon => polygon.Runs(grid.Bounds).Any()))
        {
            throw source.Fault(
                $"'{source.Name}' has no polygon that covers a pixel of the image; check the layer and its CRS."
            );
        }

        return new Mask(grid, Raster: null, polygons);
    }
}

/// <summary>Reads a mask for one thread.</summary>
internal sealed class MaskReader(AlignedReader<float>? raster, PixelPolygon[] polygons) : IDisposable
{
    private const byte Outside = 0;
    private const byte Inside = 1;

    /// <summary>1 for the pixels that count, 0 for the others.</summary>
    public byte[] Read(Window window)
    {
        if (raster is not null)
        {
            // "Not 0" would let NaN in.
            return Array.ConvertAll(raster.ReadFirstBand(window), value => value is < 0 or > 0 ? Inside : Outside);
        }

        byte[] mask = new byte[window.Pixels];
        foreach (var run in polygons.SelectMany(polygon => polygon.Runs(window)))
        {
            mask.AsSpan(window.IndexOf(run.Start, run.Row), run.Length).Fill(Inside);
        }

        return mask;
    }

    public void Dispose() => raster?.Dispose();
}
