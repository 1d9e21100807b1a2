using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Tiles;

namespace SidecarRs.Geo.Images;

/// <summary>A small PNG of a raster's first band, in the colours that QGIS will give it.</summary>
public static class ValuePicture
{
    /// <returns>The picture, and the grid that it shows.</returns>
    /// <param name="round">If it is given, each value is shown as what this makes of it.</param>
    public static (byte[] Png, Grid Grid) Of(
        Source raster,
        double low,
        double high,
        Job job,
        Converter<float, float>? round = null
    )
    {
        using var file = new RasterFile(raster);
        var header = RasterHeader.Of(file);
        var lattice = ImagePicture.PixelsOf(header.Grid);
        float[][] planes = TilePipeline.Sample<AlignedReader<float>, float>(
            Tiling.For(header.Grid, header.IsStriped, planes: 2),
            lattice.Pixels(),
            planes: 1,
            job,
            () => new AlignedReader<float>(header, header.Grid),
            (reader, window) => [reader.ReadFirstBand(window)]
        );
        return (Of(round is null ? planes[0] : Array.ConvertAll(planes[0], round), lattice, low, high), header.Grid);
    }

    public static byte[] Of(float[] values, Lattice lattice, double low, double high)
    {
        byte[] PixelOf(float value)
        {
            if (float.IsNaN(value))
            {
                return [0, 0, 0, 0];
            }

            var colour = QgisStyle.OnRamp(high > low ? (value - low) / (high - low) : 0);
            return [colour.Red, colour.Green, colour.Blue, byte.MaxValue];
        }

        return Png.Encode([.. values.SelectMany(PixelOf)], lattice.Columns, lattice.Rows);
    }
}
