using System.Numerics.Tensors;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Hyperspectral;

/// <summary>A gain and an offset for each band and column.</summary>
public sealed class Destriper
{
    private const double ConsistentShare = 0.9;
    private const double Outstanding = 6;
    private const int PooledBands = 10;

    private readonly (float[] Gains, float[] Offsets)[] corrections;

    /// <param name="errors">Per band and column, at the column's mean.</param>
    private Destriper(ColumnSample sample, double[][] errors, Job job)
    {
        var measured = job.Map(errors.Length, band =>
        {
            double[] means = [.. Enumerable.Range(0, sample.Width).Select(column => sample.Column(band, column).Where(float.IsFinite).DefaultIfEmpty().Average(value => (double)value))];
            double[] relative = [.. errors[band].Zip(means, (error, mean) => mean > 2 * Math.Abs(error) ? error / (mean - error) : 0)];
            return (Means: means, Relative: relative, AsGain: ShareOfGain(sample, band, relative), Weight: relative.Sum(share => share * share));
        });
        corrections = [.. measured.Select((own, band) =>
        {
            // One band's measure is noisy, and the bands around it are on the same detector.
            var around = measured[Math.Max(0, band - PooledBands)..Math.Min(measured.Length, band + PooledBands + 1)];
            double asGain = Math.Clamp(double.MaxNumber(0, around.Sum(other => other.AsGain * other.Weight) / around.Sum(other => other.Weight)), 0, 1);
            float[] gains = Array.ConvertAll(own.Relative, share => (float)(1 / (1 + (asGain * share))));
            return (gains, own.Means.Select((mean, column) => (float)(mean - errors[band][column] - (gains[column] * mean))).ToArray());
        })];
        Sizes = Array.ConvertAll(errors, own => Math.Sqrt(own.Average(error => error * error)));
    }

    /// <summary>Per band, the root mean square of what is removed.</summary>
    public double[] Sizes { get; }

    /// <summary>Columns that are brighter or darker than their neighbours in all bands together, which the spectra cannot show.</summary>
    public static Destriper OfWholeColumns(ColumnSample sample, Job job)
    {
        float[] brightness = new float[sample.Bands[0].Length];
        Array.ForEach(sample.Bands, values => TensorPrimitives.MultiplyAdd(values, (float)(1 / Math.Max(1e-30, Moments.MeanAndDeviation([.. values.Where(float.IsFinite)]).Deviation)), brightness, brightness));
        Quantiles Excess(float[] values, int column)
        {
            int[] others = [.. new[] { -2, -1, 1, 2 }.Select(step => column + step).Where(other => (uint)other < sample.Width)];
            return new Quantiles(Enumerable.Range(0, sample.Rows).Select(row => values[(row * sample.Width) + column] - (float)new Quantiles(others.Select(other => values[(row * sample.Width) + other]))[0.5]));
        }

        var excess = job.Part(0, 0.3).Map(sample.Width, column => Excess(brightness, column));
        double usual = 1.4826 * new Quantiles(excess.Select(column => (float)Math.Abs(column[0.5])))[0.5];
        bool[] striped = Array.ConvertAll(excess, column => 2 * column.Count > sample.Rows && Math.Abs(column[0.5]) > Outstanding * usual && column[ConsistentShare] * column[1 - ConsistentShare] > 0);
        return new Destriper(sample, [.. sample.Bands.Select(values => striped.Select((flagged, column) => flagged ? Excess(values, column)[0.5] : 0).ToArray())], job.Part(0.3, 1));
    }

    /// <summary>Stripes that differ from band to band.</summary>
    public static Destriper OfBands(ColumnSample sample, Job job)
    {
        var model = new ColumnModel(sample, job.Part(0, 0.8));
        var stripes = model.Stripes;
        int[] rowOf = [.. Enumerable.Range(0, sample.Width).Select(column => Array.IndexOf(model.Columns, column))];
        return new Destriper(sample, [.. sample.Bands.Select((_, band) => Array.ConvertAll(rowOf, row => row < 0 ? 0 : stripes[row, band]))], job.Part(0.8, 1));
    }

    public void Apply(ColumnSample rows)
    {
        foreach (var (values, (gains, offsets)) in rows.Bands.Zip(corrections))
        {
            for (int start = 0; start < values.Length; start += rows.Width)
            {
                TensorPrimitives.MultiplyAdd(values.AsSpan(start, rows.Width), gains, offsets, values.AsSpan(start, rows.Width));
            }
        }
    }

    /// <summary>From 0 for offsets to 1 for gains: whether a brighter column also has more contrast than the same column of the bands around.</summary>
    private static double ShareOfGain(ColumnSample sample, int band, double[] relative)
    {
        if (relative.All(share => share == 0))
        {
            return 0;
        }

        double Contrast(int plane, int column) => Math.Log(Moments.MeanAndDeviation([.. sample.Column(plane, column).Where(float.IsFinite)]).Deviation);
        int[] others = [.. Enumerable.Range(band - 3, 7).Where(other => other != band && (uint)other < sample.Bands.Length)];
        float[] excess = [.. relative.Select((_, column) => (float)(Contrast(band, column) - others.Select(other => Contrast(other, column)).DefaultIfEmpty().Average())).Select(value => float.IsFinite(value) ? value : float.NaN)];
        return Math.Clamp(double.MaxNumber(-1, Line.Of(Array.ConvertAll(relative, share => (float)share), excess).Slope), -1, 2);
    }
}
