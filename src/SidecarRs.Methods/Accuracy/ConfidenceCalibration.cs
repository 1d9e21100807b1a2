namespace SidecarRs.Methods.Accuracy;

/// <summary>
/// Turns a classifier's own confidence into the share of held-out samples that were right at that confidence, by
/// isotonic regression (Zadrozny and Elkan 2002). The curve runs straight between its points.
/// </summary>
/// <param name="Raw">The classifier's confidence at each point, ascending.</param>
/// <param name="Right">The share that was right at each point, ascending too.</param>
public sealed record ConfidenceCalibration(float[] Raw, float[] Right)
{
    private const int MostBins = 40;

    // The share of fewer samples would be mostly noise.
    private const int SmallestBin = 25;

    /// <returns>The calibration, or null for too few samples.</returns>
    public static ConfidenceCalibration? Fit(IReadOnlyList<(float Confidence, bool IsRight)> heldOut)
    {
        if (heldOut.Count < SmallestBin)
        {
            return null;
        }

        var bins = PoolAdjacentViolators(BinsOfEqualSize(heldOut));
        float[] confidences = [.. bins.Select(bin => (float)bin.MeanConfidence)];
        float[] shares = [.. bins.Select(bin => (float)bin.ShareRight)];
        return new ConfidenceCalibration(confidences, shares);
    }

    public float Apply(float raw)
    {
        if (float.IsNaN(raw))
        {
            return raw;
        }

        int found = Array.BinarySearch(Raw, raw);
        int above = found < 0 ? ~found : found;
        if (above == Raw.Length)
        {
            return Right[^1];
        }

        if (above == 0)
        {
            // Below the least confident samples the curve falls towards zero, since nothing there was seen to be right.
            return Right[0] * raw / Raw[0];
        }

        int below = above - 1;
        float position = (raw - Raw[below]) / (Raw[above] - Raw[below]);
        return float.Lerp(Right[below], Right[above], position);
    }

    /// <summary>Bins the samples by rising confidence. Samples of equal confidence stay together, and the last bin takes the remainder.</summary>
    private static List<Bin> BinsOfEqualSize(IReadOnlyList<(float Confidence, bool IsRight)> samples)
    {
        int binSize = Math.Max(SmallestBin, samples.Count / MostBins);
        int remaining = samples.Count;
        var bins = new List<Bin>();
        Bin current = default;
        foreach (var tied in samples.GroupBy(sample => sample.Confidence).OrderBy(tied => tied.Key))
        {
            int count = tied.Count();
            int rightCount = tied.Count(sample => sample.IsRight);
            current = current.Merge(new Bin((double)tied.Key * count, rightCount, count));
            remaining -= count;
            if (remaining == 0 || (current.Count >= binSize && remaining >= binSize))
            {
                bins.Add(current);
                current = default;
            }
        }

        return bins;
    }

    /// <summary>Merges neighbouring bins until the share that is right rises from each to the next.</summary>
    private static List<Bin> PoolAdjacentViolators(List<Bin> bins)
    {
        var rising = new List<Bin>();
        foreach (var bin in bins)
        {
            var pooled = bin;
            while (rising.Count > 0 && rising[^1].ShareRight >= pooled.ShareRight)
            {
                pooled = pooled.Merge(rising[^1]);
                rising.RemoveAt(rising.Count - 1);
            }

            rising.Add(pooled);
        }

        return rising;
    }

    private readonly record struct Bin(double SumOfConfidence, int RightCount, int Count)
    {
        public double MeanConfidence => SumOfConfidence / Count;

        /// <summary>Half a right and half a wrong sample are added, so that a few right ones do not claim certainty.</summary>
        public double ShareRight => (RightCount + 0.5) / (Count + 1);

        public Bin Merge(Bin other) =>
            new(SumOfConfidence + other.SumOfConfidence, RightCount + other.RightCount, Count + other.Count);
    }
}
