using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Tiles;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Geo.Images;

/// <summary>Reads pixels together with their neighbours.</summary>
public static class NeighbourSampler
{
    // The image is cut into squares of its own, since tiles differ with the layout of its file.
    private const int SquareSide = 128;
    private const int SquaresAtOnce = 48;

    private const int WantedPixels = 16_000;
    private const int EnoughPixels = 1000;

    // A square that is nearly all masked still gives so many, or a small mask would give none.
    private const int FewestPerSquare = 32;

    // The job's seed plays no part, so that an image always gives the same sample.
    private const int Seed = 0;

    /// <summary>Samples some random squares of the image. More are read only while these have had too little data.</summary>
    public static NeighbourSample AllOver(BoundFeatures features, Job job, int wanted = WantedPixels)
    {
        var squares = new Tiling(features.Images.Grid, SquareSide, SquareSide);
        int[] order = [.. Enumerable.Range(0, squares.Count)];
        new SeededRandom(Seed).Shuffle(order);

        var parts = new List<NeighbourSample>();
        foreach (int[] batch in order.Chunk(SquaresAtOnce))
        {
            Window[] windows = [.. batch.Order().Select(index => squares[index])];
            double share = wanted / (double)windows.Sum(window => window.Pixels);
            TilePipeline.Run(
                windows.Length,
                job.Silent(),
                () => features.OpenReader(job),
                (reader, index) => OfSquare(reader, windows[index], share, features.Features),
                (_, part) => parts.Add(part)
            );

            if (parts.Sum(part => part.Count) >= EnoughPixels)
            {
                break;
            }
        }

        return Joined(parts);
    }

    /// <summary>Samples some of these pixels, which must all have data.</summary>
    public static NeighbourSample At(BoundFeatures features, (int Column, int Row)[] pixels, Job job)
    {
        var places = pixels.Spread(EnoughPixels);

        // At the image's last column or row a pixel stands in for its neighbour, which is in no tile.
        var grid = features.Images.Grid;
        var beside = places
            .Select(NeighbourSample.NeighbourOf)
            .Select(place => (Math.Min(place.Column, grid.Width - 1), Math.Min(place.Row, grid.Height - 1)));
        float[][] both = features.At([.. places, .. beside], job.Silent());
        float[][] values = Array.ConvertAll(both, column => column[..places.Length]);
        float[][] neighbours = Array.ConvertAll(both, column => column[places.Length..]);
        return new NeighbourSample(features.Features.Features, places, values, neighbours);
    }

    private static NeighbourSample OfSquare(FeatureReader reader, Window square, double share, FeatureSet features)
    {
        var window = square with { Width = square.Width + 1, Height = square.Height + 1 };
        float[][] planes = reader.Read(window);
        int[] complete = Array.FindAll(FeatureColumns.CompleteRows(planes), IsInSquare);

        // The pixels are drawn at random, since every so many pixels might fall in step with the rows of an orchard.
        new SeededRandom(Seed, stream: square.X + square.Y).Shuffle(complete);
        int count = Math.Min(complete.Length, Math.Max(FewestPerSquare, (int)(share * complete.Length)));
        int[] chosen = [.. complete.Take(count).Order()];

        var places = Array.ConvertAll(chosen, window.PixelAt);
        int[] beside =
        [
            .. places.Select(NeighbourSample.NeighbourOf).Select(place => window.IndexOf(place.Column, place.Row)),
        ];
        float[][] values = Array.ConvertAll(planes, plane => plane.Gather(chosen));
        float[][] neighbours = Array.ConvertAll(planes, plane => plane.Gather(beside));
        return new NeighbourSample(features.Features, places, values, neighbours);

        bool IsInSquare(int index)
        {
            var (column, row) = window.PixelAt(index);
            return square.Contains(column, row);
        }
    }

    private static NeighbourSample Joined(List<NeighbourSample> parts)
    {
        var features = parts[0].Features;
        float[][] Join(Func<NeighbourSample, float[][]> columnsOf) =>
            [.. features.Select((_, feature) => parts.SelectMany(part => columnsOf(part)[feature]).ToArray())];

        return new NeighbourSample(
            features,
            [.. parts.SelectMany(part => part.Places)],
            Join(part => part.Values),
            Join(part => part.Neighbours)
        );
    }
}
