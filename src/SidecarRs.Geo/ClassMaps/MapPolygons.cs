using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Projections;
using SidecarRs.Geo.Tiles;
using SidecarRs.Geo.Vectors;

namespace SidecarRs.Geo.ClassMaps;

/// <summary>
/// Writes a polygon for each patch of a class. GDAL's polygoniser does not say where borders meet, and that is needed to simplify
/// them without gaps.
/// </summary>
public static class MapPolygons
{
    private const int PixelsPerStrip = 1 << 20;

    private static readonly string[] Fields = ["code", "class", "hectares", "colour"];

    /// <param name="tolerance">A border may move by so many pixels. With 0 it follows the pixels' edges.</param>
    /// <returns>The number of polygons.</returns>
    public static long Write(ClassMap map, PixelAreas? areas, double tolerance, Destination output, Job job)
    {
        var grid = map.Grid;
        var simplifier = tolerance > 0 ? new BorderSimplifier(grid.Height, tolerance) : null;
        using var writer = GeoPackageWriter.ForSinglePolygons(output, grid.Crs, Fields, [0L, "", 0.0, ""]);
        string[] colours = [.. map.Legend.Classes.Select(entry => entry.Colour.ToString())];
        long count = 0;
        void WritePatch(RunPatch patch)
        {
            var entry = map.Legend.Classes[patch.Label];
            double? hectares = areas is null ? null : HectaresOf(patch, areas);
            var rings = Outline.Trace(patch.Runs, simplifier?.Nodes);
            var placed = rings.Select(ring => PixelOutline.Placed(simplifier?.Simplify(ring) ?? ring, grid));
            writer.AddPolygon(placed, [entry.Code, entry.Name, hectares, colours[patch.Label]]);
            count++;
        }

        var patches = new PatchCollector(WritePatch);
        int[] lastRow = [];
        void AddStrip(Window strip, int[] labels)
        {
            for (int row = strip.Y; row < strip.Bottom; row++)
            {
                job.ThrowIfCancelled();
                int[] ofRow = labels.AsSpan(strip.IndexOf(0, row), strip.Width).ToArray();
                simplifier?.AddLine(row, lastRow, ofRow);
                patches.AddRow(row, RunsOf(row, ofRow));
                lastRow = ofRow;
            }
        }

        // One thread reads, so that its cache of blocks serves all strips. Tracing and writing take the other.
        var strips = new Tiling(grid, grid.Width, Math.Max(1, PixelsPerStrip / grid.Width));
        TilePipeline.Run(
            strips,
            job with
            {
                Threads = 1,
            },
            () => map.OpenReader(grid),
            (reader, strip) => reader.Read(strip),
            AddStrip
        );
        simplifier?.AddLine(grid.Height, lastRow, below: []);
        patches.AddRow(grid.Height, runs: []);
        writer.Complete();
        QgisStyle.WritePolygons(output, map.Legend);
        return count;
    }

    private static IEnumerable<(PixelRun Run, int Label)> RunsOf(int row, int[] labels)
    {
        int start = 0;
        while (start < labels.Length)
        {
            int length = labels.AsSpan(start).IndexOfAnyExcept(labels[start]);
            int end = length < 0 ? labels.Length : start + length;
            if (labels[start] != Legend.NoLabel)
            {
                yield return (new PixelRun(row, start, end), labels[start]);
            }

            start = end;
        }
    }

    private static double HectaresOf(RunPatch patch, PixelAreas areas) =>
        areas.OfEveryPixel is double hectares
            ? hectares * patch.Runs.Sum(run => (long)run.Length)
            : patch.Runs.Sum(run => Enumerable.Range(run.Start, run.Length).Sum(column => areas.At((column, run.Row))));
}
