using SidecarRs.Methods.Features;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Samples;

namespace SidecarRs.Methods.Series;

/// <summary>How many pixels of a series are clear, which is to have data in every band of a date.</summary>
public sealed class ClearPixelCounts(int dateCount)
{
    private readonly long[] onDate = new long[dateCount];

    /// <summary>The pixels that are clear on at least one date.</summary>
    public long OnAnyDate { get; private set; }

    /// <param name="planes">The values of each band of <paramref name="series"/>.</param>
    public static ClearPixelCounts Of(FeatureSet series, float[][] planes)
    {
        var bandsOfStep = Enumerable.Range(0, series.Count).ToLookup(band => series.Features[band].Steps[0]);
        var counts = new ClearPixelCounts(series.Times.Count);
        var everClear = new HashSet<int>();
        for (int step = 0; step < series.Times.Count; step++)
        {
            int[] clearPixels = FeatureColumns.CompleteRows(planes.Gather([.. bandsOfStep[step]]));
            counts.onDate[step] = clearPixels.Length;
            everClear.UnionWith(clearPixels);
        }

        counts.OnAnyDate = everClear.Count;
        return counts;
    }

    /// <summary>Adds the counts of another tile.</summary>
    public void Add(ClearPixelCounts other)
    {
        OnAnyDate += other.OnAnyDate;
        for (int step = 0; step < onDate.Length; step++)
        {
            onDate[step] += other.onDate[step];
        }
    }

    /// <summary>Gives each date's share of gaps among the pixels that are clear on some date.</summary>
    public double[] GapShares() => Array.ConvertAll(onDate, clear => 1 - (clear / (double)OnAnyDate));
}
