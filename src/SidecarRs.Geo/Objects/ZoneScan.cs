using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Tiles;

namespace SidecarRs.Geo.Objects;

/// <summary>The pixels of a window that belong to one zone.</summary>
/// <param name="Pixels">These are indices among the window's values.</param>
/// <param name="Shares">The zone covers so much of each.</param>
internal readonly record struct ZonePixels(Window Window, List<int> Pixels, List<float> Shares)
{
    public double Total => Shares.Sum(share => (double)share);
}

/// <summary>Gathers the figures of one zone from its pixels, which may come in several goes.</summary>
/// <typeparam name="TData">These are the values of a window.</typeparam>
/// <typeparam name="TFigures">These are the finished figures.</typeparam>
internal interface IZoneTally<in TData, out TFigures>
{
    void Add(TData values, ZonePixels pixels);

    TFigures Finish();
}

/// <summary>
/// Goes through the pixels of all zones. Small neighbours are read together and finished at once. A large zone is read tile
/// by tile, one zone after another, so memory does not depend on how many there are.
/// </summary>
internal static class ZoneScan
{
    /// <param name="planes">A pixel takes so many floats while its window is worked on.</param>
    public static TFigures[] Run<TReader, TData, TFigures>(
        Zones zones,
        int planes,
        Func<TReader> open,
        Func<TReader, Window, TData> read,
        Func<IZoneTally<TData, TFigures>> newTally,
        Job job
    )
        where TReader : IDisposable
    {
        var tiling = Tiling.For(zones.Grid, striped: false, planes);
        var all = zones.All.Index().Where(zone => !zone.Item.Bounds.IsEmpty);
        var bySize = all.ToLookup(zone => Math.Max(zone.Item.Bounds.Width, zone.Item.Bounds.Height) > tiling.TileWidth);
        var figures = new TFigures[zones.All.Length];
        zones.PixelsOnGrid = new double[figures.Length];
        foreach (var (index, _) in zones.All.Index().Where(zone => zone.Item.Bounds.IsEmpty))
        {
            figures[index] = newTally().Finish();
        }

        var groups = bySize[false]
            .GroupBy(zone => tiling.IndexOf(zone.Item.Bounds.X, zone.Item.Bounds.Y))
            .OrderBy(group => group.Key)
            .ToArray();
        bool MeasureGroup(TReader reader, int group)
        {
            var window = groups[group].Select(zone => zone.Item.Bounds).Aggregate((one, other) => one.Union(other));
            var values = read(reader, window);
            var (cover, pixels) = (new PolygonCover(), new ZonePixels(window, [], []));
            foreach (var (index, zone) in groups[group])
            {
                var tally = newTally();
                tally.Add(values, Find(zone, zone.Bounds, cover, pixels));
                zones.PixelsOnGrid[index] = pixels.Total;
                figures[index] = tally.Finish();
            }

            return true;
        }

        var pieces = bySize[true]
            .SelectMany(
                zone => tiling.IndicesUnder(zone.Item.Bounds),
                (zone, tile) => (Zone: zone.Index, Tile: tiling[tile])
            )
            .ToArray();
        (TData Values, ZonePixels Pixels)? ReadPiece(TReader reader, int piece)
        {
            var zone = zones.All[pieces[piece].Zone];
            var window = pieces[piece].Tile.Intersect(zone.Bounds);
            var pixels = Find(zone, window, new PolygonCover(), new ZonePixels(window, [], []));
            return pixels.Pixels.Count > 0 ? (read(reader, window), pixels) : null;
        }

        var ofLargeZone = newTally();
        void AddPiece(int piece, (TData Values, ZonePixels Pixels)? found)
        {
            if (found is var (values, pixels))
            {
                ofLargeZone.Add(values, pixels);
                zones.PixelsOnGrid[pieces[piece].Zone] += pixels.Total;
            }

            if (piece + 1 == pieces.Length || pieces[piece + 1].Zone != pieces[piece].Zone)
            {
                figures[pieces[piece].Zone] = ofLargeZone.Finish();
                ofLargeZone = newTally();
            }
        }

        var steps = job.Plan();
        var (small, large) = (steps.Add(groups.Length + 1), steps.Add(pieces.Length + 1));
        TilePipeline.Run(groups.Length, small.Begin(), open, MeasureGroup, (_, _) => { });
        TilePipeline.Run(pieces.Length, large.Begin(), open, ReadPiece, AddPiece);
        return figures;
    }

    /// <param name="found">Its lists are used again.</param>
    private static ZonePixels Find(Zone zone, Window part, PolygonCover cover, ZonePixels found)
    {
        found.Pixels.Clear();
        found.Shares.Clear();
        var shares = cover.Of(zone.Touching(part), part);
        for (int row = 0; row < part.Height; row++)
        {
            int first = found.Window.IndexOf(part.X, part.Y + row);
            for (int column = 0; column < part.Width; column++)
            {
                if (shares[(row * part.Width) + column] is > 0 and var share)
                {
                    found.Pixels.Add(first + column);
                    found.Shares.Add(share);
                }
            }
        }

        return found;
    }
}
