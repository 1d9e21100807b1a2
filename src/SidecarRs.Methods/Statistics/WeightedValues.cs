using System.Runtime.InteropServices;

namespace SidecarRs.Methods.Statistics;

/// <summary>The figures are NaN if there is no weight.</summary>
/// <param name="Deviation">This is the standard deviation of the values themselves, whose variance is divided by the weight.</param>
public readonly record struct ValueSummary(double Weight, double Mean, double Median, double Deviation);

/// <summary>
/// Gathers weighted values for their mean, median and standard deviation. Beyond a number of values, it counts them in bins
/// that are at most 0.025% wide, and the median is the mean of its bin.
/// </summary>
public sealed class WeightedValues(int mostKept)
{
    // A float's sign and exponent choose a page, and the first bits of its fraction a bin.
    private const int FractionBits = 23;
    private const int BinBits = 12;

    // Each holds a value in its upper half, so that it sorts by value, and the weight in its lower half.
    private readonly List<long> kept = [];
    private (double Weight, double Sum)[]?[]? pages;

    // The sums are taken from the first value, so that a large mean does not drown a small deviation.
    private double origin;
    private double total;
    private double sum;
    private double sumOfSquares;

    public void Expect(int more) => kept.EnsureCapacity(pages is null ? kept.Count + more : 0);

    /// <summary>NaN is passed over.</summary>
    public void Add(float value, float weight)
    {
        if (float.IsNaN(value))
        {
            return;
        }

        origin = total == 0 ? value : origin;
        total += weight;
        sum += weight * (value - origin);
        sumOfSquares += weight * (value - origin) * (value - origin);
        if (pages is not null)
        {
            Count(value, weight);
            return;
        }

        kept.Add(
            ((long)InOrder(BitConverter.SingleToInt32Bits(value)) << 32) | BitConverter.SingleToUInt32Bits(weight)
        );
        if (kept.Count > mostKept)
        {
            pages = new (double, double)[]?[1 << (32 - FractionBits)];
            kept.ForEach(pair => Count(ValueOf(pair), WeightOf(pair)));
            kept.Clear();
            kept.TrimExcess();
        }
    }

    public ValueSummary Summarise()
    {
        if (total == 0)
        {
            return new ValueSummary(0, double.NaN, double.NaN, double.NaN);
        }

        double shift = sum / total;
        double variance = Math.Max(0, (sumOfSquares / total) - (shift * shift));
        return new ValueSummary(
            total,
            origin + shift,
            pages is null ? MedianOfKept() : MedianOfBins(),
            Math.Sqrt(variance)
        );
    }

    /// <summary>Turns a float's bits into a number that sorts as the float does, and back.</summary>
    private static int InOrder(int bits) => bits < 0 ? bits ^ int.MaxValue : bits;

    private static float ValueOf(long pair) => BitConverter.Int32BitsToSingle(InOrder((int)(pair >> 32)));

    private static float WeightOf(long pair) => BitConverter.Int32BitsToSingle((int)pair);

    private void Count(float value, float weight)
    {
        int key = InOrder(BitConverter.SingleToInt32Bits(value));
        var page = pages![(key >> FractionBits) + (pages.Length / 2)] ??= new (double, double)[1 << BinBits];
        ref var bin = ref page[(key >> (FractionBits - BinBits)) & (page.Length - 1)];
        bin.Weight += weight;
        bin.Sum += (double)weight * value;
    }

    /// <summary>
    /// Of n sorted values, the i-th stands at i × its weight + (n − 1) × the weight before it, counted from 0. The median is
    /// interpolated halfway along that line, as in exactextract. With equal weights it is the usual median.
    /// </summary>
    private double MedianOfKept()
    {
        var pairs = CollectionsMarshal.AsSpan(kept);
        pairs.Sort();
        double middle = total * (pairs.Length - 1) / 2;
        double before = 0;
        double lastPlace = 0;
        for (int index = 1; index < pairs.Length; index++)
        {
            before += WeightOf(pairs[index - 1]);
            double place = (index * (double)WeightOf(pairs[index])) + ((pairs.Length - 1) * before);
            if (place > middle)
            {
                return double.Lerp(
                    ValueOf(pairs[index - 1]),
                    ValueOf(pairs[index]),
                    (middle - lastPlace) / (place - lastPlace)
                );
            }

            lastPlace = place;
        }

        return ValueOf(pairs[^1]);
    }

    private double MedianOfBins()
    {
        double reached = 0;
        var middle = pages!.SelectMany(page => page ?? []).First(bin => (reached += bin.Weight) >= total / 2);
        return middle.Sum / middle.Weight;
    }
}
