using System.Buffers;
using System.Runtime.InteropServices;
using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Scenes;
using SidecarRs.Geo.Tiles;
using SidecarRs.Methods.Bands;
using SidecarRs.Methods.Features;

namespace SidecarRs.Geo.Composites;

/// <summary>Holds what every day has seen of one part. All threads read the same part, so memory does not grow with their number.</summary>
internal sealed unsafe class PartObservations : IDisposable
{
    // What the planes take beyond this is taken from the decoded blocks.
    private const long UsualBytes = 200 << 20;

    private const int WorthReadingAhead = 16;

    private readonly Grid grid;
    private readonly int mostValues;

    // These are the planes of the bands at work: those of the first day, then of the second, and so on.
    // They lie outside .NET's heap, which would otherwise let as much garbage again pile up.
    private readonly float* planes;

    /// <param name="mostValues">No part holds more values in memory.</param>
    public PartObservations(CompositePlan plan, int mostValues)
    {
        this.mostValues = mostValues;

        // On a coarser grid, a file's overviews are read in place of its pixels.
        grid = plan.Grid with { ReadsOverviews = plan.Request.Grid.Resolution is not null };
        planes = (float*)NativeMemory.Alloc((nuint)mostValues, sizeof(float));
        DecodedBlocks.Yield(BorrowedBytes);
    }

    /// <summary>If there is such a feature of the composite's bands, each day has its one plane in place of theirs.</summary>
    public FeatureSet? Derived { get; init; }

    private long BorrowedBytes => Math.Max(0, ((long)mostValues * sizeof(float)) - UsualBytes);

    /// <param name="day">The day after the last has room for results.</param>
    public Span<float> Plane(CompositePart part, int day, int band) =>
        new Span<float>(planes, mostValues).Slice(
            ((day * part.BandsAtOnce) + band) * part.Window.Pixels,
            part.Window.Pixels
        );

    public void Observe(CompositePart part, int[] bands, Job job)
    {
        // Reading ahead takes every band of a stack, which pays only if the part needs many of them.
        var rasters = part
            .Scenes.SelectMany(scene => scene.Rasters)
            .DistinctBy(raster => raster.Source.Location)
            .ToArray();
        int bandsInFiles = rasters.Sum(raster => raster.Bands.Count);
        bool isStack =
            SharedStacks.ArePaying(part.Days.Length, rasters)
            && bandsInFiles <= WorthReadingAhead * part.Days.Length * bands.Length;
        var tiling = Tiling.For(
            grid.Crop(part.Window),
            part.Days[0].Scenes[0].IsStriped,
            isStack ? bandsInFiles : bands.Length
        );
        Window[] tiles = [.. tiling.InOrderOfWork().Select(tile => tile.Shift(part.Window.X, part.Window.Y))];
        bool isRemote = part.Scenes.Any(scene => scene.Bands[0].File.IsRemote);
        var reading = job.ForWaiting(isRemote);

        if (isStack)
        {
            Window[][] ofThreads = [.. tiles.Chunk(Lattice.StepsToCover(tiles.Length, job.Threads))];
            job.Repeat(ofThreads.Length, thread =>
            {
                using var stacks = new SharedStacks(readsAhead: true);
                ObserveDays(part, .., bands, ofThreads[thread], job);
            });
            return;
        }

        // If there are fewer days than threads, several read one day.
        int sharesPerDay = Lattice.StepsToCover(job.Threads, part.Days.Length);
        Window[][] shares = [.. tiles.Chunk(Lattice.StepsToCover(tiles.Length, sharesPerDay))];
        reading.Repeat(part.Days.Length * shares.Length, index =>
            ObserveDays(
                part,
                (index / shares.Length)..((index / shares.Length) + 1),
                bands,
                shares[index % shares.Length],
                job
            )
        );
    }

    public void Dispose()
    {
        NativeMemory.Free(planes);
        DecodedBlocks.Yield(-BorrowedBytes);
    }

    /// <summary>The files are closed again, since each open one keeps a compressed block.</summary>
    private void ObserveDays(CompositePart part, Range days, int[] bands, Window[] tiles, Job job)
    {
        int firstDay = days.Start.Value;
        var readers = Array.ConvertAll(part.Days[days], day => new MosaicReader(day.Scenes, grid));
        var evaluator = Derived is null ? null : new FeatureEvaluator(Derived);
        float[][] values = Array.ConvertAll(bands, _ => ArrayPool<float>.Shared.Rent(tiles.Max(tile => tile.Pixels)));
        try
        {
            foreach (
                var (tile, (day, reader)) in tiles.SelectMany(_ => readers.Index(), (tile, reader) => (tile, reader))
            )
            {
                job.ThrowIfCancelled();
                reader.Read(bands, tile, values);

                // A cloud is infinite, which a formula might turn into a number.
                float[] WithoutClouds(Band band)
                {
                    float[] plane = values[Array.IndexOf(bands, band.Number)][..tile.Pixels];
                    plane.AsSpan().Replace(float.PositiveInfinity, float.NaN);
                    return plane;
                }

                float[][] kept = evaluator?.Compute(WithoutClouds, tile.Width, tile.Height, margin: 0, job.Cancellation)
                    ?? values;
                foreach (var (band, plane) in kept.Index())
                {
                    part.Window.Paste<float>(plane, tile, Plane(part, firstDay + day, band));
                }
            }
        }
        finally
        {
            Array.ForEach(readers, reader => reader.Dispose());
            Array.ForEach(values, plane => ArrayPool<float>.Shared.Return(plane));
        }
    }
}
