using System.Runtime.Intrinsics;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Geo.Objects;
using SidecarRs.Geo.Tiles;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Segmentation;

namespace SidecarRs.Tools.Objects;

/// <summary>Cuts images into objects, and writes their ids.</summary>
internal sealed class Segmenter(BoundFeatures features, int size, double compactness)
{
    // The windows that set the limit of merging hold so many pixels with data, if the image does.
    private const int SurveyedPixels = 1 << 20;
    private const int WindowsAtOnce = 8;

    private readonly Grid grid = features.Images.Grid;
    private readonly Tiling tiling = features.TilingFor(outputPlanes: 4);

    /// <returns>How many objects there are, and how many pixels they cover.</returns>
    public (int Count, long Pixels) Run(Destination output, Job job)
    {
        var plan = job.Plan();
        var surveying = plan.Add(1, "Surveying the image");
        var segmenting = plan.Add(Math.Max(1, (double)grid.Width * grid.Height / SurveyedPixels), "Segmenting");

        var space = new SegmentSpace(NeighbourSampler.AllOver(features, job), size, compactness, job);
        if (space.IsConstant)
        {
            throw new InputException(
                "input",
                "its pixels are all missing or all equal, so it has no objects; check the image, its nodata value and the mask."
            );
        }

        var segmenter = new BandSegmenter(space, grid.Width, grid.Height, size);
        segmenter.Calibrate(Survey(space, job), surveying.Begin());

        using var writer = new IdRasterWriter(output with { Seen = features.Seen }, grid);
        long pixels = 0;
        void Take(Window tile, Vector128<short>[] packed)
        {
            for (int row = 0; row < tile.Height; row++)
            {
                segmenter.Put(tile.X, tile.Y + row, packed.AsSpan(row * tile.Width, tile.Width));
            }

            while (tile.Right == grid.Width && segmenter.RowsNeeded is > 0 and var needed && needed <= tile.Bottom)
            {
                int[][] ids = segmenter.NextBand(job.Silent());
                pixels += ids.Sum(row => row.Length - row.AsSpan().Count(0));
                writer.Write(ids);
            }
        }

        features.ForEachTile(tiling, segmenting.Begin(), (values, tile) => space.Pack(values, tile.Pixels), Take);
        writer.Complete(segmenter.Count);
        return (segmenter.Count, pixels);
    }

    /// <summary>Random squares of the image. Large objects need large squares.</summary>
    private List<(Vector128<short>[] Spectra, int Width)> Survey(SegmentSpace space, Job job)
    {
        const int WidthsPerSquare = 12;

        int side =
            Math.Sqrt(size) * WidthsPerSquare > BandSegmenter.TileSide / 2
                ? BandSegmenter.TileSide
                : BandSegmenter.TileSide / 2;
        var squares = new Tiling(grid, side, side);
        int[] order = [.. Enumerable.Range(0, squares.Count)];
        new SeededRandom(seed: 0).Shuffle(order);

        var found = new List<(Vector128<short>[], int)>();
        long pixels = 0;
        void Keep(Window square, Vector128<short>[] packed)
        {
            int withData = packed.Count(SegmentSpace.HasData);
            pixels += withData;
            found.AddRange(withData > 0 ? [(packed, square.Width)] : []);
        }

        foreach (int[] batch in order.Chunk(WindowsAtOnce).TakeWhile(_ => pixels < SurveyedPixels))
        {
            TilePipeline.Run(
                batch.Length,
                job.Silent(),
                () => features.OpenReader(job),
                (reader, index) => ReadInStrips(reader, squares[batch[index]], space),
                (index, packed) => Keep(squares[batch[index]], packed)
            );
        }

        return found;
    }

    /// <summary>A square of hundreds of features would not fit in memory.</summary>
    private Vector128<short>[] ReadInStrips(FeatureReader reader, Window square, SegmentSpace space)
    {
        int rows = Math.Max(1, tiling.TileWidth * tiling.TileHeight / square.Width);
        var packed = new List<Vector128<short>>(square.Pixels);
        for (int top = square.Y; top < square.Bottom; top += rows)
        {
            var strip = new Window(square.X, top, square.Width, rows).Intersect(square);
            packed.AddRange(space.Pack(reader.Read(strip), strip.Pixels));
        }

        return [.. packed];
    }
}
