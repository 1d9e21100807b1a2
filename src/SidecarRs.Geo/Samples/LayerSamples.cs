using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Projections;
using SidecarRs.Geo.Vectors;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;
using SidecarRs.Methods.Splits;

namespace SidecarRs.Geo.Samples;

/// <summary>Samples from a layer: the pixels in its polygons and under its points.</summary>
internal static class LayerSamples
{
    /// <summary>Points without a value in a group field have no groups yet.</summary>
    public static SamplePixels Locate(SampleSource samples, Grid grid, Job job)
    {
        var (legend, onGrid, outside) = ReadRuns(samples, grid, job);

        // Huge polygons are refused by the length of their runs, before any memory is spent on pixels.
        if (onGrid.Sum(one => one.Runs.Sum(run => (long)run.Length)) > SampleLocator.MostPixels)
        {
            throw SampleLocator.TooManyPixels(samples.Source);
        }

        var pixels = new List<SamplePixel>();
        foreach (var (feature, runs) in onGrid)
        {
            job.ThrowIfCancelled();
            int group = feature.HasGroupValue || feature.HasPolygons ? feature.Group : SampleLocator.Ungrouped;
            foreach (var run in runs)
            {
                for (int column = run.Start; column < run.End; column++)
                {
                    pixels.Add(new SamplePixel(column, run.Row, feature.Label, group, feature.Id));
                }
            }
        }

        bool hasPolygons = onGrid.Any(one => one.Feature.HasPolygons);
        var grouping = SampleGrouping.ByFieldsOr(GroupUnit.Polygon, samples);
        var found = new SamplePixels(samples.Source, legend, [.. pixels], grouping)
        {
            Kind = hasPolygons ? SampleKind.Polygons : SampleKind.Points,
            Outside = [.. outside.Select(feature => feature.Id)],
        };

        bool everyPointCounts = samples.IsReference && !hasPolygons;
        if (!everyPointCounts)
        {
            found = WithoutOverlaps(found, job);
        }

        int[] drawn = Thinning.Draw(samples, found.Labels, legend, job);
        if (drawn.Length == found.Pixels.Length)
        {
            return found;
        }

        var before = (new PixelSet(found.Places), drawn.Length / (double)found.Pixels.Length);
        return found with { Pixels = found.Pixels.Gather(drawn), BeforeThinning = before };
    }

    /// <returns>The features that have pixels, with these as runs along rows, and the features that have none.</returns>
    public static (
        Legend Legend,
        List<(LabelledFeature Feature, PixelRun[] Runs)> OnGrid,
        List<LabelledFeature> Outside
    ) ReadRuns(SampleSource samples, Grid grid, Job job)
    {
        var source = samples.Source;
        using var layer = samples.Drawn is null
            ? FeatureLayer.Open(source, grid, job)
            : new DrawnLayer(samples.Drawn, grid.Crs);
        var (legend, features) = SampleAttributes.ReadFeatures(samples, layer, job);
        Shape.MoveToGrid(Array.ConvertAll(features, feature => feature.Shape), layer.Crs, grid, source, job);

        var onGrid = new List<(LabelledFeature, PixelRun[])>();
        var outside = new List<LabelledFeature>();
        long runCount = 0;
        foreach (var parts in features.GroupBy(part => part.Id))
        {
            job.ThrowIfCancelled();
            var found = RunsOf([.. parts], grid.Bounds);
            runCount += found.Sum(part => part.Runs.Length);
            if (runCount > SampleLocator.MostPixels)
            {
                throw SampleLocator.TooManyPixels(source);
            }

            onGrid.AddRange(found);
            if (found.Count == 0)
            {
                outside.Add(parts.First());
            }
        }

        if (onGrid.Count == 0)
        {
            throw SampleLocator.NoneOnTheImage(source);
        }

        if (outside.Count > 0)
        {
            string byClass = new ClassVariable(legend.Names).CountByClass(outside.Select(feature => feature.Label));
            job.Warn(
                $"Left out of '{source.Name}': {Phrase.Count(outside.Count, "feature")} outside the image{byClass}."
            );
        }

        return (legend, onGrid, outside);
    }

    /// <summary>The pixels of a shape that has been moved to the grid. One that covers no pixel's centre takes the pixel under it.</summary>
    public static PixelRun[] RunsOf(Shape shape, Window bounds) =>
        RunsOf(shape, bounds, takesPixelUnder: false) is { Length: > 0 } covered
            ? covered
            : RunsOf(shape, bounds, takesPixelUnder: true);

    /// <summary>Finds those of a feature's parts that have pixels. A sliver beside larger parts has none.</summary>
    private static List<(LabelledFeature Part, PixelRun[] Runs)> RunsOf(LabelledFeature[] parts, Window bounds)
    {
        List<(LabelledFeature Part, PixelRun[] Runs)> Find(bool takesPixelUnder) =>
            [
                .. parts
                    .Select(part => (part, RunsOf(part.Shape, bounds, takesPixelUnder)))
                    .Where(found => found.Item2.Length > 0),
            ];

        return Find(takesPixelUnder: false) is { Count: > 0 } covered ? covered : Find(takesPixelUnder: true);
    }

    private static PixelRun[] RunsOf(Shape shape, Window bounds, bool takesPixelUnder)
    {
        PixelPolygon[] polygons = [.. shape.PixelPolygons()];
        List<PixelRun> runs = [.. polygons.SelectMany(polygon => polygon.Runs(bounds))];
        List<(double X, double Y)> points = shape.Points.ConvertAll(point => point.First);
        if (takesPixelUnder)
        {
            // A polygon that covers no pixel's centre stands for the pixel under it.
            points.AddRange(polygons.Select(polygon => polygon.InteriorPoint()));
        }

        foreach (var (x, y) in points.Where(point => bounds.Contains(point.X, point.Y)))
        {
            runs.Add(new PixelRun((int)y, (int)x, (int)x + 1));
        }

        return [.. runs];
    }

    /// <summary>A pixel counts once, for the first feature on it; one that two classes claim does not count.</summary>
    private static SamplePixels WithoutOverlaps(SamplePixels found, Job job)
    {
        var firstLabelAt = new Dictionary<(int, int), int>(found.Pixels.Length);
        var disputed = new HashSet<(int, int)>();

        // A disputed pixel is listed for both classes, so that the warning counts it against each.
        var claims = new List<SamplePixel>();
        foreach (var pixel in found.Pixels)
        {
            job.ThrowIfCancelled();
            if (firstLabelAt.TryAdd(pixel.Place, pixel.Label))
            {
                claims.Add(pixel);
            }
            else if (firstLabelAt[pixel.Place] != pixel.Label && !disputed.Contains(pixel.Place))
            {
                disputed.Add(pixel.Place);
                claims.Add(pixel);
            }
        }

        var claimed = found with { Pixels = [.. claims] };
        return claimed.Keep(
            claimed.IndicesWhere(pixel => !disputed.Contains(pixel.Place)),
            "claimed by another class too",
            "remove the overlaps, or filter the layer to one season",
            job
        );
    }
}
