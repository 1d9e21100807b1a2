using System.Numerics.Tensors;
using SidecarRs.Geo.Grids;
using SidecarRs.Methods.Series;

namespace SidecarRs.Geo.Composites;

/// <summary>Reduces the observations of one part after another.</summary>
/// <param name="mostValues">No part holds more values in memory.</param>
internal sealed class PartReducer(CompositePlan plan, int mostValues) : IDisposable
{
    /// <summary>This stands in place of the count where no scene shows either ground or cloud.</summary>
    public const float BeyondScenes = -1;

    // The observations that are reduced in one go should stay in the processor's cache.
    private const int ValuesPerRun = 100_000;

    private readonly PartObservations observations = new(plan, mostValues);

    private float[] counts = [];

    /// <param name="keep">It is given each band's plane, and last the number of clear observations in the band that has the fewest.</param>
    public void Reduce(CompositePart part, Action<ReadOnlySpan<float>> keep, Job job)
    {
        int pixels = part.Window.Pixels;
        counts = counts.Length >= pixels ? counts : new float[pixels];
        Array.Fill(counts, float.MaxValue, 0, pixels);

        int[][] groups = [.. Enumerable.Range(1, plan.Bands.Length).Chunk(part.BandsAtOnce)];
        foreach (var (index, bands) in groups.Index())
        {
            observations.Observe(part, bands, job.Step(index, groups.Length));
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

    public void Dispose() => observations.Dispose();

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

    private Span<float> Plane(CompositePart part, int day, int band) => observations.Plane(part, day, band);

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
