using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;
using SidecarRs.Geo.Grids;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Geo.Tiles;

/// <summary>
/// Reads and computes tiles on all threads while the calling thread consumes them in order. Only a few
/// tiles are in memory at once, and what is consumed does not depend on the number of threads.
/// </summary>
public static class TilePipeline
{
    /// <summary>While a thread computes one result, up to two more of its results wait to be consumed.</summary>
    public const int ResultsPerThread = TilesPerThread + 1;

    // While one of a thread's tiles waits to be consumed, it can go on to another.
    private const int TilesPerThread = 2;

    /// <param name="open">Gives a thread its own files and scratch space.</param>
    /// <param name="compute">Its result must not share memory with the worker, which goes on to the next tile.</param>
    public static void Run<TWorker, TResult>(
        int count,
        Job job,
        Func<TWorker> open,
        Func<TWorker, int, TResult> compute,
        Action<int, TResult> consume
    )
        where TWorker : IDisposable
    {
        int threads = Math.Min(job.Threads, count);
        int lastTaken = -1;
        var finished = new ConcurrentDictionary<int, TResult>();
        using var room = new SemaphoreSlim(TilesPerThread * threads);
        using var arrived = new SemaphoreSlim(0);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(job.Cancellation);
        Exception? failure = null;

        // The first failure is the one to report. It stops the other threads, which then fail as cancelled.
        void Guarded(Action work)
        {
            try
            {
                work();
            }
            catch (Exception caught)
            {
                Interlocked.CompareExchange(ref failure, caught, null);
                stop.Cancel();
            }
        }

        void Work()
        {
            using var worker = open();
            while (true)
            {
                room.Wait(stop.Token);
                int index = Interlocked.Increment(ref lastTaken);
                if (index >= count)
                {
                    return;
                }

                finished[index] = compute(worker, index);
                arrived.Release();
            }
        }

        void Consume()
        {
            for (int index = 0; index < count; index++)
            {
                TResult? result;
                while (!finished.TryRemove(index, out result))
                {
                    arrived.Wait(stop.Token);
                }

                consume(index, result);
                room.Release();
                job.Report((index + 1.0) / count);
            }
        }

        var workers = new Thread[threads];
        for (int i = 0; i < threads; i++)
        {
            workers[i] = new Thread(() => Guarded(Work)) { IsBackground = true };
            workers[i].Start();
        }

        Guarded(Consume);
        foreach (var worker in workers)
        {
            worker.Join();
        }

        if (failure is not null)
        {
            ExceptionDispatchInfo.Throw(failure);
        }
    }

    public static void Run<TWorker, TResult>(
        Tiling tiling,
        Job job,
        Func<TWorker> open,
        Func<TWorker, Window, TResult> compute,
        Action<Window, TResult> consume
    )
        where TWorker : IDisposable
    {
        var tiles = tiling.InOrderOfWork();
        Run(
            tiles.Length,
            job,
            open,
            (worker, index) => compute(worker, tiles[index]),
            (index, result) => consume(tiles[index], result)
        );
    }

    /// <summary>
    /// The values at some pixels, one array per plane. Only the parts of tiles that hold such pixels are read.
    /// </summary>
    public static T[][] Sample<TWorker, T>(
        Tiling tiling,
        IReadOnlyList<(int Column, int Row)> pixels,
        int planes,
        Job job,
        Func<TWorker> open,
        Func<TWorker, Window, T[][]> read
    )
        where TWorker : IDisposable
    {
        int[][] pixelsByTile = GroupByTile(tiling, pixels);
        T[][] values = [.. Enumerable.Range(0, planes).Select(_ => new T[pixels.Count])];

        T[][] ReadTile(TWorker worker, int tile)
        {
            var places = Array.ConvertAll(pixelsByTile[tile], pixel => pixels[pixel]);
            var window = tiling.WindowFor(places);
            int[] inWindow = Array.ConvertAll(places, place => window.IndexOf(place.Column, place.Row));
            return Array.ConvertAll(read(worker, window), plane => plane.Gather(inWindow));
        }

        void Store(int tile, T[][] found)
        {
            int[] pixelsOfTile = pixelsByTile[tile];
            for (int plane = 0; plane < planes; plane++)
            {
                for (int i = 0; i < pixelsOfTile.Length; i++)
                {
                    values[plane][pixelsOfTile[i]] = found[plane][i];
                }
            }
        }

        Run(pixelsByTile.Length, job, open, ReadTile, Store);
        return values;
    }

    /// <summary>For each tile that holds some of the pixels, lists their positions in the list.</summary>
    private static int[][] GroupByTile(Tiling tiling, IReadOnlyList<(int Column, int Row)> pixels)
    {
        int TileOf(int pixel) => tiling.IndexOf(pixels[pixel].Column, pixels[pixel].Row);

        var tiles = Enumerable.Range(0, pixels.Count).GroupBy(TileOf);
        return [.. tiles.OrderBy(tile => tile.Key).Select(tile => tile.ToArray())];
    }
}
