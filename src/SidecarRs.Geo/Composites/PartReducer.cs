using System.Buffers;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Scenes;
using SidecarRs.Geo.Tiles;
using SidecarRs.Methods.Series;

namespace SidecarRs.Geo.Composites;

/// <summary>Reduces the observations of one part after another. All threads work on the same part, so memory does not grow with their number.</summary>
internal sealed unsafe class PartReducer : IDisposable
{
    /// <summary>This stands in place of the count where no scene shows either ground or cloud.</summary>
    public const float BeyondScenes = -1;

    // The observations that are reduced in one go should stay in the processor's cache.
    private const int ValuesPerRun = 100_000;

    // What the planes take beyond this is taken from the decoded blocks.
    private const long UsualBytes = 200 << 20;

    private readonly CompositePlan plan;
    private readonly Grid grid;
    private readonly int mostValues;

    // These are the planes of the bands at work: those of the first day, then of the second and so on, and last the results.
    // They lie outside .NET's heap, which would otherwise let as much garbage again pile up.
    private readonly float* planes;

    private float[] counts = [];

    /// <param name="mostValues">No part holds more values in memory.</param>
    public PartReducer(CompositePlan plan, int mostValues)
    {
        this.plan = plan;
        this.mostValues = mostValues;

        // On a coarser grid, a file's overviews are read in place of its pixels.
        grid = plan.Grid with { ReadsOverviews = plan.Request.Grid.Resolution is not null };
        planes = (float*)NativeMemory.Alloc((nuint)mostValues, sizeof(float));
        DecodedBlocks.Yield(BorrowedBytes);
    }

    private long BorrowedBytes => Math.Max(0, ((long)mostValues * sizeof(float)) - UsualBytes);

    /// <param name="keep">It is given each band's plane, and last the number of clear observations in the band that has the fewest.</param>
    public void Reduce(CompositePart part, Action<ReadOnlySpan<float>> keep, Job job)
    {
        int pixels = part.Window.Pixels;
        counts = counts.Length >= pixels ? counts : new float[pixels];
        Array.Fill(counts, float.MaxValue, 0, pixels);

        int[][] groups = [.. Enumerable.Range(1, plan.Bands.Length).Chunk(part.BandsAtOnce)];
        foreach (var (index, bands) in groups.Index())
        {
            Observe(part, bands, job.Step(index, groups.Length));
            int share = Lattice.StepsToCover(pixels, job.Threads);
            job.Silent()
                .Repeat(job.Threads, thread =>
                    ReducePixels(part, bands.Length, thread * share, Math.Min(pixels, (thread + 1) * share))
                );
            for (int band = 0; band < bands.Length; band++)
            {
                keep(Plane(part, part.Days.Length, band));
            }
        }

        keep(counts.AsSpan(0, pixels));
    }

    public void Dispose()
    {
        NativeMemory.Free(planes);
        DecodedBlocks.Yield(-BorrowedBytes);
    }

    private static float[][] NewPlanes(int count, int length) =>
        [.. Enumerable.Range(0, count).Select(_ => GC.AllocateUninitializedArray<float>(length))];

    /// <summary>A cloud is infinite, and only what no scene covers is missing on all days.</summary>
    private static void MarkWhatIsBeyond(float[][] days, float[] counts)
    {
        if (!counts.AsSpan().Contains(0))
        {
            return;
        }

        float[] highest = days[0];
        foreach (float[] day in days)
        {
            TensorPrimitives.MaxNumber(highest, day, highest);
        }

        for (int pixel = 0; pixel < counts.Length; pixel++)
        {
            counts[pixel] = float.IsNaN(highest[pixel]) ? BeyondScenes : counts[pixel];
        }
    }

    private Span<float> Plane(CompositePart part, int day, int band) =>
        new Span<float>(planes, mostValues).Slice(
            ((day * part.BandsAtOnce) + band) * part.Window.Pixels,
            part.Window.Pixels
        );

    private void Observe(CompositePart part, int[] bands, Job job)
    {
        var tiling = Tiling.For(grid.Crop(part.Window), part.Days[0].Scenes[0].IsStriped, bands.Length);
        Window[] tiles = [.. tiling.InOrderOfWork().Select(tile => tile.Shift(part.Window.X, part.Window.Y))];
        bool isRemote = part.Scenes.Any(scene => scene.Bands[0].File.IsRemote);
        var reading = job.ForWaiting(isRemote);

        // If there are fewer days than threads, several read one day.
        int sharesPerDay = Lattice.StepsToCover(job.Threads, part.Days.Length);
        Window[][] shares = [.. tiles.Chunk(Lattice.StepsToCover(tiles.Length, sharesPerDay))];
        reading.Repeat(part.Days.Length * shares.Length, index =>
            ObserveDay(part, index / shares.Length, bands, shares[index % shares.Length], job)
        );
    }

    /// <summary>The files are closed again, since each open one keeps a compressed block.</summary>
    private void ObserveDay(CompositePart part, int day, int[] bands, Window[] tiles, Job job)
    {
        using var reader = new MosaicReader(part.Days[day].Scenes, grid);
        float[][] values = Array.ConvertAll(bands, _ => ArrayPool<float>.Shared.Rent(tiles.Max(tile => tile.Pixels)));
        foreach (var tile in tiles)
        {
            job.ThrowIfCancelled();
            reader.Read(bands, tile, values);
            foreach (var (band, plane) in values.Index())
            {
                part.Window.Paste<float>(plane, tile, Plane(part, day, band));
            }
        }

        Array.ForEach(values, plane => ArrayPool<float>.Shared.Return(plane));
    }

    private void ReducePixels(CompositePart part, int bands, int first, int end)
    {
        int run = Math.Clamp(ValuesPerRun / (part.Days.Length * bands), 64, 4096);
        float[][][] observed = Array.ConvertAll(part.Days, _ => NewPlanes(bands, run));
        float[][] results = NewPlanes(bands, run);
        float[] countsOfRun = new float[run];
        var reduce = Compositing.By(plan.Request.Method, part.Days.Length, plan.BandsOfGreenness);
        float[][] ofFirstBand = Array.ConvertAll(observed, day => day[0]);
        for (int start = first; start < end; start += run)
        {
            int length = Math.Min(run, end - start);
            for (int day = 0; day < observed.Length; day++)
            {
                for (int band = 0; band < bands; band++)
                {
                    Plane(part, day, band).Slice(start, length).CopyTo(observed[day][band]);
                }
            }

            reduce(observed, results, countsOfRun);
            MarkWhatIsBeyond(ofFirstBand, countsOfRun);
            for (int band = 0; band < bands; band++)
            {
                results[band].AsSpan(0, length).CopyTo(Plane(part, observed.Length, band)[start..]);
            }

            var fewest = counts.AsSpan(start, length);
            TensorPrimitives.Min(fewest, countsOfRun.AsSpan(0, length), fewest);
        }
    }
}
