using System.Numerics.Tensors;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Change;

/// <summary>A change magnitude's distribution, in equal bins from 0 to <paramref name="Highest"/>.</summary>
/// <param name="Counts">The last bin holds all that is higher too.</param>
public sealed record MagnitudeHistogram(long[] Counts, double Highest)
{
    private const int Bins = 4096;

    public double OtsuThreshold => Highest * Otsu.Threshold(Counts) / Bins;

    /// <summary>Counts the values of the source's only band. It gives null if they are not finite.</summary>
    public static MagnitudeHistogram? Of(IPixelSource source, Job job)
    {
        // A few extreme pixels, such as a glint, must not be all that the threshold sets apart.
        var magnitude = source.AllBands.Features;
        double maximum = source.Extremes(magnitude, job.Step(0, 2))[0].High;
        double nearlyAll = new Quantiles(source.Survey(magnitude, job)[0])[0.999];
        double highest = Math.Max(0.01 * maximum, nearlyAll);
        if (!double.IsFinite(highest))
        {
            return null;
        }

        long[] Count(Planes tile)
        {
            long[] counts = new long[Bins];
            foreach (float value in tile.Values[0].Where(float.IsFinite))
            {
                double position = highest > 0 ? value / highest * Bins : 0;
                counts[(int)Math.Min(Bins - 1, position)]++;
            }

            return counts;
        }

        long[] total = new long[Bins];
        source.Scan(magnitude, margin: 0, job.Step(1, 2), Count, counts =>
            TensorPrimitives.Add<long>(total, counts, total)
        );
        return new MagnitudeHistogram(total, highest);
    }
}
