using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Projections;
using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Tiles;
using SidecarRs.Geo.ValueRasters;

namespace SidecarRs.Geo.Images;

/// <summary>How directly the sun shines on the terrain: cos i, for the angle i between it and the normal.</summary>
public static class Illumination
{
    /// <summary>A slope needs the pixel's eight neighbours.</summary>
    private const int Halo = 1;

    /// <summary>Writes cos i on the DEM's own grid, since a resampled DEM has steps that are not there.</summary>
    public static void Write(Source dem, Sun sun, Destination destination, Job job) =>
        Write(dem, ["illumination"], slopes => [sun.Illuminate(slopes[0], slopes[1])], destination, job);

    /// <summary>Writes the slopes to the east and to the north, from which the illumination under any sun follows.</summary>
    public static void WriteSlopes(Source dem, Destination destination, Job job) =>
        Write(dem, ["slope east", "slope north"], slopes => slopes, destination, job);

    private static void Write(
        Source dem,
        OutputBand[] bands,
        Func<float[][], float[][]> ofSlopes,
        Destination destination,
        Job job
    )
    {
        var heights = OpenHeights(dem, job);
        var pixelsPerMetre = Array.ConvertAll(PixelSteps.ByRow(heights.Images.Grid, dem), steps => steps.Inverse());

        var tiling = heights.TilingFor(outputPlanes: 2);
        using var writer = new ValueRasterWriter(destination, tiling, bands);
        TilePipeline.Run(
            tiling,
            job,
            () => heights.OpenReader(job),
            (reader, tile) => ofSlopes(Slopes(reader.Read(tile.Grow(Halo))[0], tile, pixelsPerMetre)),
            writer.Write
        );
        writer.Complete();
    }

    private static BoundFeatures OpenHeights(Source dem, Job job)
    {
        var image = ImageSeries.Open([dem], ImageReading.OfHeights, job);
        if (image.AllBands.Count != 1)
        {
            throw dem.Fault($"'{dem.Name}' has {image.AllBands.Count} bands; give a raster of heights in metres.");
        }

        return image.BindOwn(image.UsableBands([], job));
    }

    /// <param name="heights">These are the heights of the tile and its halo, in metres.</param>
    /// <param name="pixelsPerMetre">For each row of the DEM, this turns metres east and north into columns and rows.</param>
    private static float[][] Slopes(float[] heights, Window tile, Affine[] pixelsPerMetre)
    {
        var padded = tile.Grow(Halo);
        float[] east = new float[tile.Pixels];
        float[] north = new float[tile.Pixels];
        for (int i = 0; i < tile.Pixels; i++)
        {
            var (column, row) = tile.PixelAt(i);
            int centre = padded.IndexOf(column, row);
            if (float.IsNaN(heights[centre]))
            {
                (east[i], north[i]) = (float.NaN, float.NaN);
                continue;
            }

            double risePerColumn = HornRise(heights, centre, ahead: 1, aside: padded.Width);
            double risePerRow = HornRise(heights, centre, ahead: padded.Width, aside: 1);

            // The chain rule turns rises per pixel into rises per metre, on a rotated grid too.
            var steps = pixelsPerMetre[row];
            east[i] = (float)((risePerColumn * steps.XPerX) + (risePerRow * steps.YPerX));
            north[i] = (float)((risePerColumn * steps.XPerY) + (risePerRow * steps.YPerY));
        }

        return [east, north];
    }

    /// <summary>
    /// The rise per pixel in one direction, by Horn's method: the three neighbours ahead less the three behind, with
    /// weights 1, 2, 1. The weights add up to 4 and the two sides are 2 pixels apart, hence the 8.
    /// </summary>
    /// <param name="ahead">What a step in that direction adds to a pixel's index.</param>
    /// <param name="aside">Likewise for a step across it.</param>
    private static double HornRise(float[] heights, int centre, int ahead, int aside)
    {
        double Height(int offset) => NeighbourHeight(heights, centre, offset);

        double sumAhead = Height(ahead - aside) + (2 * Height(ahead)) + Height(ahead + aside);
        double difference = sumAhead - Height(-ahead - aside) - (2 * Height(-ahead)) - Height(-ahead + aside);
        return difference / 8;
    }

    /// <summary>
    /// A missing neighbour continues the slope from the opposite one, or is level if both are missing.
    /// </summary>
    private static float NeighbourHeight(float[] heights, int centre, int offset)
    {
        float neighbour = heights[centre + offset];
        if (!float.IsNaN(neighbour))
        {
            return neighbour;
        }

        float opposite = heights[centre - offset];
        return float.IsNaN(opposite) ? heights[centre] : (2 * heights[centre]) - opposite;
    }
}
