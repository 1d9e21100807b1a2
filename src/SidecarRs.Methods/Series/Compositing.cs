using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace SidecarRs.Methods.Series;

public enum CompositeMethod
{
    Median,
    Mean,
    Medoid,
    Greenest,
}

/// <summary>Reduces several observations of each pixel to one. A value that is not finite was not observed.</summary>
public static class Compositing
{
    private static readonly Vector<float> Infinity = new(float.PositiveInfinity);

    /// <summary>It is for one thread.</summary>
    /// <param name="dates">Each date has a plane for each band.</param>
    /// <param name="counts">It receives the number of observations in the band that has the fewest.</param>
    public delegate void Reduction(float[][][] dates, float[][] results, float[] counts);

    /// <summary>Gives a method's reduction of so many dates.</summary>
    /// <param name="greenness">If these are the same band, that band is the NDVI itself.</param>
    public static Reduction By(CompositeMethod method, int dates, (int Red, int Nir) greenness)
    {
        var network = method == CompositeMethod.Median ? SortingNetwork(dates) : [];
        return method switch
        {
            CompositeMethod.Median => BandByBand((planes, medians, counts) => Median(planes, network, medians, counts)),
            CompositeMethod.Mean => BandByBand(Mean),
            CompositeMethod.Medoid => Medoid,
            _ => (observed, chosen, counts) => Greenest(observed, greenness.Red, greenness.Nir, chosen, counts),
        };
    }

    private static Reduction BandByBand(Action<float[][], float[], float[]> reduce)
    {
        float[] ofBand = [];
        return (dates, results, counts) =>
        {
            ofBand = ofBand.Length == counts.Length ? ofBand : new float[counts.Length];
            Array.Fill(counts, float.MaxValue);
            foreach (var (band, result) in results.Index())
            {
                reduce(Array.ConvertAll(dates, bands => bands[band]), result, ofBand);
                TensorPrimitives.Min(counts, ofBand, counts);
            }
        };
    }

    /// <summary>Sorts the dates of several pixels at once, by Batcher's network. Of an even number it gives the mean of the middle two.</summary>
    /// <param name="dates">There is one plane for each date.</param>
    /// <param name="counts">It receives the number of observations.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Median(float[][] dates, (int First, int Second)[] network, float[] medians, float[] counts)
    {
        var series = new Vector<float>[dates.Length];
        for (int start = 0; start < medians.Length; start += Vector<float>.Count)
        {
            var count = Vector<float>.Zero;
            for (int date = 0; date < series.Length; date++)
            {
                var values = Load(dates[date], start);
                var isObserved = Vector.LessThan(Vector.Abs(values), Infinity);
                series[date] = Vector.ConditionalSelect(isObserved, values, Infinity);
                count += Vector.ConditionalSelect(isObserved, Vector<float>.One, Vector<float>.Zero);
            }

            foreach (var (first, second) in network)
            {
                var (one, other) = (series[first], series[second]);
                series[first] = Vector.MinNative(one, other);
                series[second] = Vector.MaxNative(one, other);
            }

            var lowerRank = Vector.Floor((count - Vector<float>.One) / 2);
            var upperRank = Vector.Floor(count / 2);
            var lower = new Vector<float>(float.NaN);
            var upper = lower;
            for (int rank = 0; rank <= series.Length / 2 && rank < series.Length; rank++)
            {
                lower = Vector.ConditionalSelect(
                    Vector.Equals(lowerRank, new Vector<float>(rank)),
                    series[rank],
                    lower
                );
                upper = Vector.ConditionalSelect(
                    Vector.Equals(upperRank, new Vector<float>(rank)),
                    series[rank],
                    upper
                );
            }

            Store((lower + upper) / 2, medians, start);
            Store(count, counts, start);
        }
    }

    private static void Mean(float[][] dates, float[] means, float[] counts)
    {
        for (int pixel = 0; pixel < means.Length; pixel++)
        {
            double sum = 0;
            int count = 0;
            foreach (float[] date in dates)
            {
                if (float.IsFinite(date[pixel]))
                {
                    sum += date[pixel];
                    count++;
                }
            }

            means[pixel] = (float)(sum / count);
            counts[pixel] = count;
        }
    }

    /// <summary>Takes the observation whose distances to all the others have the smallest sum.</summary>
    /// <param name="dates">Each date has a plane for each band.</param>
    private static void Medoid(float[][][] dates, float[][] chosen, float[] counts)
    {
        float[][] spectra = Array.ConvertAll(dates, _ => new float[chosen.Length]);
        float[] sums = new float[dates.Length];
        int Best(int count)
        {
            Array.Clear(sums);
            for (int one = 0; one < count; one++)
            {
                for (int other = 0; other < one; other++)
                {
                    float distance = TensorPrimitives.Distance(spectra[one], spectra[other]);
                    sums[one] += distance;
                    sums[other] += distance;
                }
            }

            return TensorPrimitives.IndexOfMin(sums.AsSpan(0, count));
        }

        Choose(dates, spectra, Best, chosen, counts);
    }

    /// <summary>Takes the observation with the highest NDVI.</summary>
    private static void Greenest(float[][][] dates, int red, int nir, float[][] chosen, float[] counts)
    {
        float[][] spectra = Array.ConvertAll(dates, _ => new float[chosen.Length]);

        // Over dark water a band may be negative, and the published ratio would then exceed that of any plant.
        float Greenness(float[] bands) =>
            red == nir
                ? bands[nir]
                : (bands[nir] - bands[red]) / (Math.Abs(bands[nir]) + Math.Abs(bands[red]) + float.Epsilon);
        int Best(int count)
        {
            int best = 0;
            for (int date = 1; date < count; date++)
            {
                best = Greenness(spectra[date]) > Greenness(spectra[best]) ? date : best;
            }

            return best;
        }

        Choose(dates, spectra, Best, chosen, counts);
    }

    /// <param name="spectra">For each pixel, its whole observations are put first here.</param>
    /// <param name="best">It is given their number, and chooses one.</param>
    private static void Choose(
        float[][][] dates,
        float[][] spectra,
        Func<int, int> best,
        float[][] chosen,
        float[] counts
    )
    {
        for (int pixel = 0; pixel < counts.Length; pixel++)
        {
            int count = 0;
            foreach (float[][] bands in dates)
            {
                bool isWhole = true;
                for (int band = 0; band < bands.Length && isWhole; band++)
                {
                    spectra[count][band] = bands[band][pixel];
                    isWhole = float.IsFinite(bands[band][pixel]);
                }

                count += isWhole ? 1 : 0;
            }

            float[]? spectrum = count > 0 ? spectra[best(count)] : null;
            for (int band = 0; band < chosen.Length; band++)
            {
                chosen[band][pixel] = spectrum?[band] ?? float.NaN;
            }

            counts[pixel] = count;
        }
    }

    /// <summary>Lists the pairs that Batcher's merge exchange compares.</summary>
    private static (int First, int Second)[] SortingNetwork(int count)
    {
        var pairs = new List<(int, int)>();
        int top = (int)BitOperations.RoundUpToPowerOf2((uint)count) / 2;
        for (int bit = top; bit > 0; bit /= 2)
        {
            var (distance, wanted) = (bit, 0);
            for (int span = top; span >= bit; span /= 2)
            {
                for (int first = 0; first + distance < count; first++)
                {
                    if ((first & bit) == wanted)
                    {
                        pairs.Add((first, first + distance));
                    }
                }

                (distance, wanted) = (span - bit, bit);
            }
        }

        return [.. pairs];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Load(float[] values, int start) =>
        start + Vector<float>.Count <= values.Length ? new(values, start) : LoadLast(values.AsSpan(start));

    private static Vector<float> LoadLast(ReadOnlySpan<float> values)
    {
        Span<float> padded = stackalloc float[Vector<float>.Count];
        values.CopyTo(padded);
        return new(padded);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(Vector<float> vector, float[] values, int start)
    {
        if (vector.TryCopyTo(values.AsSpan(start)))
        {
            return;
        }

        for (int lane = 0; start + lane < values.Length; lane++)
        {
            values[start + lane] = vector[lane];
        }
    }
}
