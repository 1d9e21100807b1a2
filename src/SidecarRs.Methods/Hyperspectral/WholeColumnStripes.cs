using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Hyperspectral;

/// <summary>
/// Finds columns that are brighter or darker than their neighbours in all bands together. Such a stripe has the
/// spectrum of the scene, so <see cref="ColumnModel"/> cannot see it. The test is our own. A pixel's excess is its
/// value less the median of the pixels beside it.
/// </summary>
internal static class WholeColumnStripes
{
    // A stripe's excess has the same sign in at least this share of the rows, which a road or a field's edge has not.
    private const double ConsistentShare = 0.9;

    // A stripe's median excess is at least so many standard deviations of all columns' median excesses.
    private const double LeastDeviations = 6;

    // This holds for normally distributed values.
    private const double DeviationPerMedianAbsoluteDeviation = 1.4826;

    // Keeps a constant band's weight finite.
    private const double LeastBandDeviation = 1e-30;

    private static readonly int[] NeighbourOffsets = [-2, -1, 1, 2];

    /// <summary>For each band, gives the median excess of each striped column, and 0 for any other column.</summary>
    public static double[][] Estimate(ColumnSample sample, Job job)
    {
        int[] stripedColumns = FindStripedColumns(sample, job);
        double[][] stripes = new double[sample.Bands.Length][];
        for (int band = 0; band < stripes.Length; band++)
        {
            stripes[band] = new double[sample.Width];
            foreach (int column in stripedColumns)
            {
                stripes[band][column] = Excess(sample.Bands[band], sample.Width, column)[0.5];
            }
        }

        return stripes;
    }

    private static int[] FindStripedColumns(ColumnSample sample, Job job)
    {
        float[] brightness = Brightness(sample);
        var excesses = job.Map(sample.Width, column => Excess(brightness, sample.Width, column));
        var absoluteMedians = new Quantiles(excesses.Select(excess => (float)Math.Abs(excess[0.5])));
        double robustDeviation = DeviationPerMedianAbsoluteDeviation * absoluteMedians[0.5];

        var striped = new List<int>();
        foreach (var (column, excess) in excesses.Index())
        {
            bool hasEnoughRows = 2 * excess.Count > sample.Rows;
            bool standsOut = Math.Abs(excess[0.5]) > LeastDeviations * robustDeviation;
            bool keepsItsSign = excess[ConsistentShare] * excess[1 - ConsistentShare] > 0;
            if (hasEnoughRows && standsOut && keepsItsSign)
            {
                striped.Add(column);
            }
        }

        return [.. striped];
    }

    /// <summary>The sum of the bands, each in units of its standard deviation.</summary>
    private static float[] Brightness(ColumnSample sample)
    {
        double[] deviations = Array.ConvertAll(sample.Bands, ColumnSample.Deviation);
        double[] weights = Array.ConvertAll(deviations, deviation => 1 / Math.Max(LeastBandDeviation, deviation));
        return WeightedSum.Of(sample.Bands, weights);
    }

    /// <summary>The distribution of a column's excess over the rows.</summary>
    private static Quantiles Excess(float[] values, int width, int column)
    {
        var columnsBeside = NeighbourOffsets.Select(offset => column + offset);
        int[] neighbours = [.. columnsBeside.Where(neighbour => neighbour >= 0 && neighbour < width)];
        float[] excesses = new float[values.Length / width];
        for (int row = 0; row < excesses.Length; row++)
        {
            int rowStart = row * width;
            var beside = new Quantiles(neighbours.Select(neighbour => values[rowStart + neighbour]));
            excesses[row] = values[rowStart + column] - (float)beside[0.5];
        }

        return new Quantiles(excesses);
    }
}
