using SidecarRs.Geo.ClassMaps;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Tiles;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Geo.Samples;

/// <summary>Samples from a raster of class codes: each of its pixels that is not missing.</summary>
internal static class RasterSamples
{
    // The CRS's origin often lies exactly on a pixel's edge or centre. Moved by this fraction of a pixel it lies on
    // neither, so rounding errors cannot put it into another pixel.
    private const double OriginNudge = 0.123;

    private delegate void PixelVisitor(int column, int row, int label);

    /// <summary>The pixels have no groups yet.</summary>
    public static SamplePixels Locate(SampleSource samples, Grid grid, Job job)
    {
        var source = samples.Source;
        if (samples.GroupFields.Count > 0)
        {
            throw new InputException(
                samples.GroupFields[0].Parameter,
                $"'{source.Name}' is a raster and has no fields; leave this empty to group by spatial blocks."
            );
        }

        var plan = job.Plan();
        var opening = plan.Add(5);
        var counting = plan.Add(2);
        var collecting = plan.Add(3);

        var map = ClassMap.Open(source, opening.Begin());
        map.Header.CheckAgainst(grid, job);
        var (legend, mergedLabels) = samples.Arrange(map.Legend, job);

        long[] counts = new long[legend.Count];
        bool mayNeedThinning = (long)grid.Width * grid.Height > samples.Most;
        if (mayNeedThinning)
        {
            ForEachLabelled(map, grid, mergedLabels, counting.Begin(), (_, _, label) => counts[label]++);
        }

        var thinning = Thinning.For(samples, counts, legend, job);

        // Thinning counts places from the CRS's origin, so that a crop of the image draws the same pixels.
        var origin = PixelOfOrigin(grid);
        var pixels = new List<SamplePixel>();
        var labelled = new PixelSet([]);

        void Collect(int column, int row, int label)
        {
            if (thinning is not null)
            {
                labelled.Add(column, row);
            }
            if (thinning is null || thinning.Keeps(label, column - origin.Column, row - origin.Row))
            {
                var pixel = new SamplePixel(column, row, label, SampleLocator.Ungrouped, SamplePixel.NoFeature);
                SampleLocator.AddWithinLimit(pixels, pixel, source);
            }
        }

        ForEachLabelled(map, grid, mergedLabels, collecting.Begin(), Collect);
        WarnIfZeroLooksUnlabelled(map, pixels, job);

        // The pixels are sorted row by row, so that the order does not depend on the tiles.
        SamplePixel[] sorted = [.. pixels.OrderBy(pixel => ((long)pixel.Row * grid.Width) + pixel.Column)];
        var before = thinning is null ? default((PixelSet, double)?) : (labelled, sorted.Length / (double)counts.Sum());
        return new SamplePixels(source, legend, sorted, new SampleGrouping(GroupUnit.Clump))
        {
            BeforeThinning = before,
        };
    }

    /// <param name="mergedLabels">For each of the map's labels, this is the label that the visitor is given.</param>
    private static void ForEachLabelled(ClassMap map, Grid grid, int[] mergedLabels, Job job, PixelVisitor visit)
    {
        static int[] ReadTile(ClassMapReader reader, Window tile) => reader.IsBeyond(tile) ? [] : reader.Read(tile);

        void VisitTile(Window tile, int[] labels)
        {
            for (int i = 0; i < labels.Length; i++)
            {
                if (labels[i] >= 0)
                {
                    var (column, row) = tile.PixelAt(i);
                    visit(column, row, mergedLabels[labels[i]]);
                }
            }
        }

        TilePipeline.Run(map.TilingOn(grid), job, () => map.OpenReader(grid), ReadTile, VisitTile);
    }

    private static (int Column, int Row) PixelOfOrigin(Grid grid)
    {
        var (x, y) = grid.Transform.Inverse().Apply(0, 0);
        return ((int)Math.Floor(x + OriginNudge), (int)Math.Floor(y + OriginNudge));
    }

    private static void WarnIfZeroLooksUnlabelled(ClassMap map, List<SamplePixel> pixels, Job job)
    {
        bool declaresNoData = map.Header.Bands[0].NoData is not null;
        bool firstClassIsBareZero =
            map.Legend.Classes[0] is { Code: 0 } first && (!first.IsNamed || Labels.AreSame(first.Name, "background"));
        if (
            map.Legend.Classes[0] is { Code: -1, IsNamed: false }
            && 2 * pixels.Count(pixel => pixel.Label == 0) > pixels.Count
        )
        {
            job.Suspect(
                $"Most of '{map.Header.Source.Name}' is -1, which is taken as a class; if it means unlabelled, declare -1 as the raster's nodata value."
            );
        }

        if (declaresNoData || !firstClassIsBareZero)
        {
            return;
        }

        int zeros = pixels.Count(pixel => pixel.Label == 0);
        if (2 * zeros > pixels.Count)
        {
            job.Warn(
                $"Most of '{map.Header.Source.Name}' is 0, which is taken as a class; "
                    + "if it means unlabelled, declare 0 as the raster's nodata value."
            );
        }
    }
}
