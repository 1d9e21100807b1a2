using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Hyperspectral;

/// <summary>One band's correction for each column: the corrected value is gain · value + offset.</summary>
internal sealed record ColumnCorrections(float[] Gains, float[] Offsets);

/// <summary>
/// How each band's stripes grow with the brightness. Its gain share is 0 if they are offsets, which do not grow, 1 if
/// they are gains, which grow in proportion, or in between. The measure is our own: a gain changes a column's contrast
/// along with its mean, and an offset does not.
/// </summary>
internal sealed class StripeResponse
{
    // A column's contrast is compared with that of the same column in so many bands on each side.
    private const int ComparedBands = 3;

    // One band's measure is noisy, so it is averaged with so many on each side, which are on the same detector.
    private const int PooledBands = 10;

    // One band's measure may leave the range from 0 to 1 by this much, so that its noise averages out.
    private const double LowestMeasuredShare = -1;
    private const double HighestMeasuredShare = 2;

    // Bounds the strength and its inverse, since stripes are divided by it.
    private const double LargestStrength = 10;

    // There is one for each band and column. It is 0 for a column without data.
    private readonly double[][] columnMeans;

    // There is one for each band. It is 0 for a band whose stripes cannot be taken relative to its mean.
    private readonly double[] bandMeans;

    private readonly double[] gainShares;

    /// <param name="stripes">Per band and column, the error at the column's mean value.</param>
    public StripeResponse(ColumnSample sample, double[][] stripes, Job job)
    {
        var plan = job.Plan();
        var averaging = plan.Add(2);
        var measuring = plan.Add(8);

        int bandCount = stripes.Length;
        columnMeans = averaging.Begin().Map(bandCount, band => ColumnMeans(sample, band));
        bandMeans = Array.ConvertAll(columnMeans, BandMean);
        var measures = measuring.Begin().Map(bandCount, band => MeasureGainShare(sample, band, stripes[band]));
        gainShares = [.. Enumerable.Range(0, bandCount).Select(band => PooledGainShare(measures, band))];
    }

    /// <summary>A stripe's error at a value, over its error at the band's mean.</summary>
    public double StrengthAt(int band, double value)
    {
        if (bandMeans[band] > 0)
        {
            double strength = double.Lerp(1, value / bandMeans[band], gainShares[band]);
            return Math.Clamp(strength, -LargestStrength, LargestStrength);
        }

        return 1;
    }

    /// <summary>The strength at the column's mean value. It is never near 0.</summary>
    public double StrengthInColumn(int band, int column) =>
        Math.Max(1 / LargestStrength, StrengthAt(band, columnMeans[band][column]));

    /// <summary>What undoes a band's stripes: the gain takes its share, and the offset puts the mean right.</summary>
    public ColumnCorrections Corrections(int band, double[] stripes)
    {
        double[] relativeStripes = RelativeStripes(band, stripes);
        float[] gains = new float[stripes.Length];
        float[] offsets = new float[stripes.Length];
        for (int column = 0; column < stripes.Length; column++)
        {
            double mean = columnMeans[band][column];
            double trueMean = mean - stripes[column];
            gains[column] = (float)(1 / (1 + (gainShares[band] * relativeStripes[column])));
            offsets[column] = (float)(trueMean - (gains[column] * mean));
        }

        return new ColumnCorrections(gains, offsets);
    }

    private static double[] ColumnMeans(ColumnSample sample, int band)
    {
        double[] means = new double[sample.Width];
        for (int column = 0; column < means.Length; column++)
        {
            float[] present = [.. sample.Column(band, column).Where(float.IsFinite)];
            means[column] = present.Length > 0 ? present.Average(value => (double)value) : 0;
        }

        return means;
    }

    private static double BandMean(double[] columnMeans)
    {
        // Ratios to a mean say nothing in a band that lies on both sides of zero.
        bool isMostlyPositive = 2 * columnMeans.Sum() > columnMeans.Sum(Math.Abs);
        return isMostlyPositive ? columnMeans.Where(mean => mean != 0).Average() : 0;
    }

    private static double PooledGainShare(GainShareMeasure[] measures, int band)
    {
        int first = Math.Max(0, band - PooledBands);
        int end = Math.Min(measures.Length, band + PooledBands + 1);
        var pooled = measures[first..end];
        double share = pooled.Sum(measure => measure.Share * measure.Weight) / pooled.Sum(measure => measure.Weight);

        // Without any stripes the share is 0/0.
        return double.IsNaN(share) ? 0 : Math.Clamp(share, 0, 1);
    }

    /// <summary>Per column, its log contrast less the mean of that in the bands around; NaN if it has none.</summary>
    private static float[] ExcessLogContrasts(ColumnSample sample, int band)
    {
        int first = Math.Max(0, band - ComparedBands);
        int end = Math.Min(sample.Bands.Length, band + ComparedBands + 1);
        int[] otherBands = [.. Enumerable.Range(first, end - first).Where(other => other != band)];

        float[] excesses = new float[sample.Width];
        for (int column = 0; column < excesses.Length; column++)
        {
            double usual = otherBands.Length > 0 ? otherBands.Average(other => LogContrast(sample, other, column)) : 0;
            float excess = (float)(LogContrast(sample, band, column) - usual);
            excesses[column] = float.IsFinite(excess) ? excess : float.NaN;
        }

        return excesses;
    }

    private static double LogContrast(ColumnSample sample, int band, int column) =>
        Math.Log(ColumnSample.Deviation(sample.Column(band, column)));

    /// <summary>A gain of 1 + r adds about r to the log contrast, so the share is the slope of that against r.</summary>
    private GainShareMeasure MeasureGainShare(ColumnSample sample, int band, double[] stripes)
    {
        double[] relativeStripes = RelativeStripes(band, stripes);
        double weight = relativeStripes.Sum(stripe => stripe * stripe);
        if (relativeStripes.All(stripe => stripe == 0))
        {
            return new GainShareMeasure(0, weight);
        }

        float[] predictor = Array.ConvertAll(relativeStripes, stripe => (float)stripe);
        double slope = Line.Of(predictor, ExcessLogContrasts(sample, band)).Slope;
        // Without a slope nothing speaks for a gain, so the measure leans to an offset.
        double share = double.IsNaN(slope)
            ? LowestMeasuredShare
            : Math.Clamp(slope, LowestMeasuredShare, HighestMeasuredShare);
        return new GainShareMeasure(share, weight);
    }

    /// <summary>Each stripe over its column's true mean; 0 where the mean is too small for a stable ratio.</summary>
    private double[] RelativeStripes(int band, double[] stripes)
    {
        double[] relative = new double[stripes.Length];
        for (int column = 0; column < stripes.Length; column++)
        {
            double stripe = stripes[column];
            double mean = columnMeans[band][column];
            relative[column] = mean > 2 * Math.Abs(stripe) ? stripe / (mean - stripe) : 0;
        }

        return relative;
    }

    /// <param name="Weight">The relative stripes' sum of squares: stronger stripes give a surer slope.</param>
    private sealed record GainShareMeasure(double Share, double Weight);
}
