using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Features;

/// <summary>Statistics of features over a whole source.</summary>
public static class PixelStatistics
{
    /// <summary>Finds each feature's extremes. They are NaN for a feature that is missing everywhere.</summary>
    public static (double Low, double High)[] Extremes(
        this IPixelSource source,
        IReadOnlyList<Feature> features,
        Job job
    )
    {
        (double Low, double High)[] extremes = [.. features.Select(_ => (double.NaN, double.NaN))];

        void Widen((float Low, float High)[] ofTile)
        {
            for (int i = 0; i < extremes.Length; i++)
            {
                extremes[i].Low = double.MinNumber(extremes[i].Low, ofTile[i].Low);
                extremes[i].High = double.MaxNumber(extremes[i].High, ofTile[i].High);
            }
        }

        source.Scan(features, margin: 0, job, tile => Array.ConvertAll(tile.Values, Extremes), Widen);
        return extremes;
    }

    /// <summary>Measures the scatter of the pixels that have every feature.</summary>
    public static Scatter ScatterOf(this IPixelSource source, IReadOnlyList<Feature> features, Job job)
    {
        var total = new Scatter(features.Count);
        source.Scan(
            features,
            margin: 0,
            job,
            tile => Scatter.Of(tile.Values, weights: null, job.Cancellation),
            total.Add
        );
        if (total.Weight < 2)
        {
            throw new InputException(
                InputRole.Image,
                "fewer than two pixels have data in every band; check the images' overlap and nodata values, and the mask."
            );
        }

        return total;
    }

    // This avoids TensorPrimitives.MinNumber, which gives wrong results for spans that hold NaN.
    internal static (float Low, float High) Extremes(float[] values)
    {
        float low = float.PositiveInfinity;
        float high = float.NegativeInfinity;
        foreach (float value in values)
        {
            low = value < low ? value : low;
            high = value > high ? value : high;
        }

        return low <= high ? (low, high) : (float.NaN, float.NaN);
    }
}
