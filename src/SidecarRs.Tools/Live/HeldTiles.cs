using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Geo.Tiles;
using SidecarRs.Tools.Mapping;

namespace SidecarRs.Tools.Live;

/// <summary>Holds some tiles' features with a margin. They are read once and then kept in memory.</summary>
internal sealed class HeldTiles(BoundFeatures features, Window[] tiles, int margin)
{
    private readonly WindowFeatures?[] held = new WindowFeatures?[tiles.Length];

    /// <summary>Works on every tile on all threads.</summary>
    /// <param name="open">Gives a thread its scratch space.</param>
    public T[] Map<TWorker, T>(Job job, Func<TWorker> open, Func<TWorker, Window, WindowFeatures, T> compute)
    {
        ReadMissing(job);
        using var workers = new ThreadLocal<TWorker>(open, trackAllValues: true);
        try
        {
            return job.Map(tiles.Length, index => compute(workers.Value!, tiles[index], held[index]!));
        }
        finally
        {
            foreach (var worker in workers.Values.OfType<IDisposable>())
            {
                worker.Dispose();
            }
        }
    }

    /// <param name="channels">Red, green and blue are each a feature with its stretch.</param>
    public LivePicture InColour(Viewport viewport, (int Feature, (double Low, double High) Range)[] channels, Job job)
    {
        byte[] Colour(bool _, Window tile, WindowFeatures ofTile)
        {
            byte[] bytes = new byte[tile.Pixels * channels.Length];
            foreach (var (channel, (feature, range)) in channels.Index())
            {
                foreach (var (pixel, value) in ofTile.Window.Cut(ofTile.Values[feature], tile).Index())
                {
                    bytes[(pixel * channels.Length) + channel] = LivePicture.Level(value, range);
                }
            }

            return bytes;
        }

        return viewport.Assemble(Map(job, () => true, Colour), channels.Length);
    }

    /// <summary>Finds a pixel's values. It gives null for a pixel that is not held.</summary>
    public KnownValues? Find((int Column, int Row) place)
    {
        var tile = Array.Find(held, one => one is not null && one.Window.Contains(place.Column, place.Row));
        return tile is null ? null : new KnownValues(tile.Values, tile.Window.IndexOf(place.Column, place.Row));
    }

    /// <summary>What was read before a cancellation stays.</summary>
    private void ReadMissing(Job job)
    {
        int[] missing = [.. Enumerable.Range(0, tiles.Length).Where(index => held[index] is null)];
        TilePipeline.Run(
            missing.Length,
            job,
            () => features.OpenReader(job),
            Read,
            (index, tile) => held[missing[index]] = tile
        );

        WindowFeatures Read(FeatureReader reader, int index)
        {
            var window = tiles[missing[index]].Grow(margin);
            return new WindowFeatures(window, Array.ConvertAll(reader.Read(window), plane => plane[..window.Pixels]));
        }
    }
}
