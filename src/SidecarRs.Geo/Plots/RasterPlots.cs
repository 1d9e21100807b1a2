using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Inputs;
using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Samples;
using SidecarRs.Geo.Tables;
using SidecarRs.Geo.Tiles;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Geo.Plots;

/// <summary>Measurements from a raster, such as heights from lidar. A finer one is averaged over each of the image's pixels.</summary>
internal static class RasterPlots
{
    // A pixel's mean comes from at most this many values across and down.
    private const int MostSubdivisions = 8;

    // The job's seed plays no part, so that every seed sees the same samples.
    private const int Seed = 0;

    public static PlotPixels Locate(SampleSource plots, Grid grid, Job job)
    {
        var header = Open(plots, grid, job);
        double ratio =
            header.Grid.Crs is null || grid.Crs is null
                ? Math.Sqrt(grid.PixelArea / header.Grid.PixelArea)
                : (grid.PixelMetres / header.Grid.PixelMetres) ?? 1;
        if (ratio < 0.5)
        {
            job.Warn(
                $"The pixels of '{plots.Source.Name}' are {1 / ratio:0.#} times as wide as the image's, so each of its values stands for many samples; give a 'block-size' of several of them."
            );
        }

        int steps = (int)Math.Clamp(Math.Round(ratio), 1, MostSubdivisions);
        long count = 0;
        var measured = new PixelSet([]);
        ForEachValue(header, grid, steps, job.Step(0, 2), (column, row, _) =>
        {
            count++;
            measured.Add(column, row);
        });

        double density = Math.Min(1, (plots.Most ?? count) / (double)count);
        var drawn = new List<Plot>();
        ForEachValue(header, grid, steps, job.Step(1, 2), (column, row, value) =>
        {
            if (SeededRandom.At(Seed, column, row) < density)
            {
                drawn.Add(new Plot(SamplePixel.NoFeature, value, GroupKey: null, [(column, row)]));
            }
        });

        if (density < 1)
        {
            PlotReader.WarnOfThinning(plots.Source, count, drawn.Count, job);
        }

        float[] values = [.. drawn.Select(plot => plot.Value)];
        TableFill.Hide([values], plots.Fill, plots.Source, job);
        var kept = drawn.Where((_, index) => !float.IsNaN(values[index]));

        // The plots are sorted row by row, so that the order does not depend on the tiles.
        Plot[] sorted = [.. kept.OrderBy(plot => (plot.Pixels[0].Row, plot.Pixels[0].Column))];
        return new PlotPixels(Path.GetFileNameWithoutExtension(plots.Source.Name), sorted, density)
        {
            BeforeThinning = density < 1 ? measured : null,
        };
    }

    private static RasterHeader Open(SampleSource plots, Grid grid, Job job)
    {
        var source = plots.Source;
        if (plots.GroupFields.Count > 0)
        {
            throw new InputException(
                plots.GroupFields[0].Parameter,
                $"'{source.Name}' is a raster and has no fields; leave this empty to group by spatial blocks."
            );
        }

        using var file = new RasterFile(RasterSources.RasterOf(source));
        var header = FillFinder.HeaderWithFill(file, plots.Fill, job);
        if (header.Bands.Count > 1)
        {
            throw source.Fault($"'{source.Name}' has {header.Bands.Count} bands; give one band of measured values.");
        }

        if (header.IsClassMap)
        {
            job.WarnFirst(
                $"'{source.Name}' is a class map, whose codes are no quantity; map classes with 'map-land-cover'."
            );
        }

        header.CheckAgainst(grid, job);
        return header;
    }

    private static void ForEachValue(RasterHeader header, Grid grid, int steps, Job job, Action<int, int, float> visit)
    {
        var (x0, xPerX, xPerY, y0, yPerX, yPerY) = grid.Transform;
        var finer = new Affine(x0, xPerX / steps, xPerY / steps, y0, yPerX / steps, yPerY / steps);
        var fine = new Grid(grid.Width * steps, grid.Height * steps, finer, grid.Crs);

        float[] ReadTile(AlignedReader<float> reader, Window tile)
        {
            var window = new Window(tile.X * steps, tile.Y * steps, tile.Width * steps, tile.Height * steps);
            return reader.IsBeyond(window) ? [] : Means(reader.ReadFirstBand(window), tile, steps);
        }

        void VisitTile(Window tile, float[] values)
        {
            foreach (var (index, value) in values.Index().Where(pixel => !float.IsNaN(pixel.Item)))
            {
                var (column, row) = tile.PixelAt(index);
                visit(column, row, value);
            }
        }

        var tiling = Tiling.For(grid, striped: false, planes: 4 * steps * steps);
        TilePipeline.Run(tiling, job, () => new AlignedReader<float>(header, fine), ReadTile, VisitTile);
    }

    /// <summary>Averages the fine values in each pixel. It gives NaN where most of a pixel has no value.</summary>
    private static float[] Means(float[] fine, Window tile, int steps)
    {
        double[] sums = new double[tile.Pixels];
        int[] counts = new int[tile.Pixels];
        foreach (var (index, value) in fine.Index().Where(pixel => !float.IsNaN(pixel.Item)))
        {
            var (row, column) = Math.DivRem(index, tile.Width * steps);
            int pixel = (row / steps * tile.Width) + (column / steps);
            sums[pixel] += value;
            counts[pixel]++;
        }

        return [.. sums.Zip(counts, (sum, count) => 2 * count > steps * steps ? (float)(sum / count) : float.NaN)];
    }
}
