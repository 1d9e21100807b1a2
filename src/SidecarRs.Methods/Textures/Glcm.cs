using System.Runtime.CompilerServices;

namespace SidecarRs.Methods.Textures;

/// <summary>
/// Eight measures of the symmetric grey-level co-occurrence matrix P (Haralick, Shanmugam and Dinstein 1973), as
/// <see cref="TextureMeasure"/> defines them. They come from sums that are updated as the window slides. The sums are
/// whole numbers, so a pixel's result does not depend on where the slide began.
/// </summary>
internal sealed class Glcm
{
    public const int Measures = 8;

    private const int Missing = -1;

    // A pair of grey levels is one number: the lower level in the upper byte, and the higher in the lower byte.
    private const int LevelBits = 8;
    private const int LevelMask = (1 << LevelBits) - 1;

    // Fractions are kept in units of 2⁻⁴⁰, which leaves room for the largest window's sum of n·ln n.
    private const double Unit = 1L << 40;

    // Below this an entropy is what rounding left of 0.
    private const double LeastEntropy = 1e-9;

    private readonly TextureSettings settings;

    // How often each pair occurs in the window.
    private readonly int[] counts;

    // Tables of 1 / (1 + d²), of ln n, and of (n + 1)·ln(n + 1) − n·ln n.
    private readonly long[] closeness;
    private readonly double[] logarithms;
    private readonly long[] informationGain;

    public Glcm(TextureSettings settings)
    {
        this.settings = settings;
        counts = new int[settings.Levels << LevelBits];
        closeness = [.. Enumerable.Range(0, settings.Levels).Select(d => (long)Math.Round(Unit / (1 + (d * d))))];

        // Four directions, with at most one pair for each pixel.
        int mostPairs = 4 * settings.Size * settings.Size;
        logarithms = [.. Enumerable.Range(0, mostPairs + 2).Select(n => Math.Log(Math.Max(1, n)))];
        informationGain = new long[mostPairs + 1];
        for (int n = 0; n <= mostPairs; n++)
        {
            double gain = ((n + 1) * logarithms[n + 1]) - (n * logarithms[n]);
            informationGain[n] = (long)Math.Round(Unit * gain);
        }
    }

    /// <param name="planes">There is one for each measure. They are filled, but for a margin of half a window.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Measure(float[] values, int width, float[][] planes, CancellationToken cancellation)
    {
        int radius = settings.Size / 2;
        int height = values.Length / width;
        var offsets = settings.Offsets;
        int[] levels = new int[values.Length];
        for (int pixel = 0; pixel < levels.Length; pixel++)
        {
            levels[pixel] = GreyLevel(values[pixel]);
        }

        int[][] pairs = Array.ConvertAll(offsets, offset => Pairs(levels, (offset.Y * width) + offset.X));
        for (int y = radius; y < height - radius; y++)
        {
            cancellation.ThrowIfCancellationRequested();
            var sums = default(Sums);

            // The window enters at the left and leaves at the right, which empties the counts for the next row.
            for (int x = -radius; x <= width + radius; x++)
            {
                for (int direction = 0; direction < offsets.Length; direction++)
                {
                    // Only pairs with both pixels inside the window count.
                    var (across, down) = offsets[direction];
                    int top = (y - radius + Math.Max(0, -down)) * width;
                    int rows = settings.Size - Math.Abs(down);
                    int leaving = x - radius - 1;
                    int entering = x + radius - across;
                    if (leaving >= 0 && leaving < width - across)
                    {
                        CountColumn<Leaving>(ref sums, pairs[direction], top + leaving, rows, width);
                    }

                    if (entering >= 0 && entering < width - across)
                    {
                        CountColumn<Entering>(ref sums, pairs[direction], top + entering, rows, width);
                    }
                }

                if (x >= radius && x < width - radius)
                {
                    int pixel = (y * width) + x;
                    Store(levels[pixel] == Missing ? default : sums, planes, pixel);
                }
            }
        }
    }

    /// <summary>Each pixel paired with the one that lies a step further in the array.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] Pairs(int[] levels, int step)
    {
        int[] pairs = new int[levels.Length];
        for (int i = Math.Max(0, -step); i < Math.Min(levels.Length, levels.Length - step); i++)
        {
            int low = Math.Min(levels[i], levels[i + step]);
            int high = Math.Max(levels[i], levels[i + step]);
            pairs[i] = low == Missing ? Missing : (low << LevelBits) | high;
        }

        return pairs;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int GreyLevel(float value)
    {
        if (float.IsNaN(value))
        {
            return Missing;
        }

        double share = (value - settings.Low) / (settings.High - settings.Low);
        return (int)Math.Clamp(Math.Floor(share * settings.Levels), 0, settings.Levels - 1);
    }

    /// <summary>Adds the pairs in one column of the window to the sums, or takes them away.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void CountColumn<TSide>(ref Sums sums, int[] pairs, int first, int rows, int stride)
        where TSide : struct
    {
        int sign = typeof(TSide) == typeof(Entering) ? 1 : -1;
        long[] gains = informationGain;
        for (int row = 0, index = first; row < rows; row++, index += stride)
        {
            int pair = pairs[index];
            if (pair == Missing)
            {
                continue;
            }

            int low = pair >> LevelBits;
            int high = pair & LevelMask;
            int difference = high - low;
            int isDiagonal = difference == 0 ? 1 : 0;

            // How many other pairs like this one the window holds.
            int others = sign > 0 ? counts[pair]++ : --counts[pair];
            sums.Pairs += sign;
            sums.DiagonalPairs += sign * isDiagonal;
            sums.Levels += sign * (low + high);
            sums.Products += sign * low * high;
            sums.Differences += sign * difference;
            sums.SquaredDifferences += sign * difference * difference;
            sums.Closeness += sign * closeness[difference];
            sums.Information += sign * gains[others];

            // (n + 1)² − n² = 2n + 1, in two cells. On the diagonal one cell holds 2n, so its square grows by 4 times that.
            sums.SquaredCounts += sign * (((2 * others) + 1) << (1 + isDiagonal));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Store(in Sums sums, float[][] planes, int pixel)
    {
        // The matrix is symmetric, so each pair is entered twice. Without pairs, every measure is missing.
        long entries = 2 * sums.Pairs;
        double perPair = sums.Pairs == 0 ? double.NaN : 1.0 / sums.Pairs;
        double perSquaredEntries = perPair * perPair / 4;

        // Both are multiplied by entries², which keeps them whole numbers.
        long covariance = (entries * 2 * sums.Products) - (sums.Levels * sums.Levels);
        long variance = covariance + (entries * sums.SquaredDifferences);
        float flatCorrelation = sums.Pairs == 0 ? float.NaN : 1;

        // The entropy of the pairs, plus ln 2 for each that is spread over two cells.
        double spreading = (sums.Pairs - sums.DiagonalPairs) * Math.Log(2);
        double entropy = logarithms[sums.Pairs] + ((spreading - (sums.Information / Unit)) * perPair);

        planes[(int)TextureMeasure.Mean][pixel] = (float)(sums.Levels * perPair / 2);
        planes[(int)TextureMeasure.Variance][pixel] = (float)(variance * perSquaredEntries);
        planes[(int)TextureMeasure.Contrast][pixel] = (float)(sums.SquaredDifferences * perPair);
        planes[(int)TextureMeasure.Dissimilarity][pixel] = (float)(sums.Differences * perPair);
        planes[(int)TextureMeasure.Entropy][pixel] = (float)(entropy < LeastEntropy ? 0 : entropy);
        planes[(int)TextureMeasure.Homogeneity][pixel] = (float)(sums.Closeness / Unit * perPair);
        planes[(int)TextureMeasure.Correlation][pixel] =
            variance == 0 ? flatCorrelation : (float)(covariance / (double)variance);
        planes[(int)TextureMeasure.Asm][pixel] = (float)(sums.SquaredCounts * perSquaredEntries);
    }

    // As type arguments these make the compiler write the loop twice, without a test of the sign.
    private struct Entering;

    private struct Leaving;

    /// <summary>Sums over the window's pairs.</summary>
    /// <param name="Information">Σ n·ln n over the counts of the distinct pairs.</param>
    /// <param name="SquaredCounts">Σ n² over the matrix's cells.</param>
    private record struct Sums(
        long Pairs,
        long DiagonalPairs,
        long Levels,
        long Products,
        long Differences,
        long SquaredDifferences,
        long Closeness,
        long Information,
        long SquaredCounts
    );
}
