using System.Runtime.InteropServices;
using SidecarRs.Geo.ClassMaps;
using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Inputs;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Tiles;
using SidecarRs.Geo.Vectors;

namespace SidecarRs.Geo.Objects;

/// <summary>Objects as a raster of ids, of which there may be any number.</summary>
internal sealed class ObjectRaster : ObjectLayer
{
    // Where 0 covers so many times an object's mean area, it is the background.
    private const int BackgroundInSizes = 20;

    private readonly RasterHeader header;
    private readonly Tiling tiling;

    public ObjectRaster(Source source, Grid grid, Job job)
        : base(source, grid)
    {
        using (var file = new RasterFile(RasterSources.RasterOf(source)))
        {
            header = FillFinder.HeaderWithFill(file, default, job);
        }

        if (header.Bands.Count > 1)
        {
            throw NotOfIds($"it has {header.Bands.Count} bands");
        }

        header.CheckAgainst(grid, job);
        if (header.IsClassMap)
        {
            job.WarnFirst(
                $"'{source.Name}' is a class map, so each of its classes became one object; give the result of 'segment', or parcels."
            );
        }

        tiling = Tiling.For(grid, header.IsStriped, planes: 6);
        var extents = Scan(job);
        double meanSize = extents
            .Where(one => one.Key != 0)
            .Select(one => (double)one.Value.Pixels)
            .DefaultIfEmpty()
            .Average();
        if (extents.TryGetValue(0, out var ofZero) && ofZero.Pixels > BackgroundInSizes * meanSize)
        {
            job.Guess($"In '{source.Name}', 0 was taken to mean no object; if it is one, give it another id.");
            extents.Remove(0);
        }

        Ids = [.. extents.Keys.Order()];
        Bounds = Array.ConvertAll(Ids, id => extents[id].Bounds);
    }

    public override long[] Ids { get; }

    public override Window[] Bounds { get; }

    public override IObjectReader OpenReader() => new Reader(new AlignedReader<double>(header, Grid), Ids);

    public override string[] Read(Field field, Job job) =>
        throw new InputException(
            field.Parameter,
            $"'{Source.Name}' is a raster and has no fields; give polygons, or leave this empty."
        );

    public override void Write(Destination destination, ObjectFields added, Job job)
    {
        string[] fields = ["id", .. added.Names];
        using var writer = GeoPackageWriter.ForPolygons(destination, Grid.Crs, fields, [0L, .. added.Examples]);

        // An object is traced as soon as its last tile has passed, so that few are held at once.
        var open = new Dictionary<int, HashSet<(int Column, int Row)>>();
        void Collect(Window tile, int[] objects)
        {
            for (int pixel = 0; pixel < objects.Length; pixel++)
            {
                if (objects[pixel] != NoObject)
                {
                    ref var pixels = ref CollectionsMarshal.GetValueRefOrAddDefault(open, objects[pixel], out _);
                    pixels ??= [];
                    pixels.Add(tile.PixelAt(pixel));
                }
            }

            int[] complete =
            [
                .. open.Keys.Where(index => tile.Contains(Bounds[index].Right - 1, Bounds[index].Bottom - 1)).Order(),
            ];
            var shapes = job.Silent().Map(complete.Length, index => PixelOutline.ShapeOf(open[complete[index]], Grid));
            foreach (var (index, shape) in complete.Zip(shapes))
            {
                writer.Add(shape, [Ids[index], .. added.ValuesOf(index)]);
                open.Remove(index);
            }
        }

        TilePipeline.Run(tiling, job, OpenReader, (reader, tile) => reader.Read(tile), Collect);
        writer.Complete();
    }

    private static void Add(Dictionary<long, Extent> extents, long id, Extent part)
    {
        ref var extent = ref CollectionsMarshal.GetValueRefOrAddDefault(extents, id, out bool isKnown);
        extent = isKnown ? new Extent(extent.Bounds.Union(part.Bounds), extent.Pixels + part.Pixels) : part;
    }

    private Dictionary<long, Extent> Scan(Job job)
    {
        var all = new Dictionary<long, Extent>();
        void Merge(Window tile, Dictionary<long, Extent> ofTile)
        {
            foreach (var (id, part) in ofTile)
            {
                Add(all, id, part);
            }
        }

        TilePipeline.Run(
            tiling,
            job,
            () => new AlignedReader<double>(header, Grid),
            (reader, tile) => ExtentsIn(reader.ReadFirstBand(tile), tile),
            Merge
        );
        return all;
    }

    private Dictionary<long, Extent> ExtentsIn(double[] ids, Window tile)
    {
        var extents = new Dictionary<long, Extent>();
        for (int start = 0, end; start < ids.Length; start = end)
        {
            end = start + 1;
            while (end % tile.Width != 0 && ids[end] == ids[start])
            {
                end++;
            }

            if (double.IsNaN(ids[start]))
            {
                continue;
            }

            if (!Legend.IsCode(ids[start]))
            {
                throw NotOfIds($"it holds values such as {ids[start]:G6}");
            }

            var (column, row) = tile.PixelAt(start);
            Add(extents, (long)ids[start], new Extent(new Window(column, row, end - start, 1), end - start));
        }

        return extents;
    }

    private InputException NotOfIds(string evidence) =>
        Source.Fault($"'{Source.Name}' is not a raster of ids: {evidence}; give the result of 'segment', or parcels.");

    private readonly record struct Extent(Window Bounds, long Pixels);

    private sealed class Reader(AlignedReader<double> reader, long[] ids) : IObjectReader
    {
        public int[] Read(Window window) => ClassMapReader.IndicesOf(reader.ReadFirstBand(window), ids);

        public void Dispose() => reader.Dispose();
    }
}
