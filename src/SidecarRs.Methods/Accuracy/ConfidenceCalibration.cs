using MathNet.Numerics.RootFinding;

namespace SidecarRs.Methods.Accuracy;

/// <summary>A held-out prediction, which counts by the share of the map that it stands for.</summary>
public readonly record struct WeightedPrediction(int Group, int Mapped, float Confidence, bool IsRight, double Weight);

/// <summary>
/// Turns a classifier's own confidence into the share of held-out samples that were right at that confidence, by
/// isotonic regression (Zadrozny and Elkan 2002). The curve runs straight between its points. A rare class is wrong more often
/// than a common one at the same confidence, so each mapped class then has its odds raised or lowered.
/// </summary>
/// <param name="Raw">The classifier's confidence at each point, ascending.</param>
/// <param name="Right">The share that was right at each point, ascending too.</param>
public sealed record ConfidenceCalibration(float[] Raw, float[] Right)
{
    private const int MostBins = 40;

    // The share of fewer samples would be mostly noise.
    private const int SmallestBin = 25;

    // Before the tests, the logarithm of a class's odds is taken to have this deviation. A few groups then cannot claim certainty.
    private const double PriorDeviation = 1.5;

    /// <summary>For each class, the odds of being right are multiplied by this. It is empty if the curve holds for all classes.</summary>
    public float[] ClassOdds { get; init; } = [];

    /// <returns>The calibration, or null for too few samples.</returns>
    public static ConfidenceCalibration? Fit(IEnumerable<WeightedPrediction> predictions, int classCount)
    {
        WeightedPrediction[] heldOut = [.. predictions.Where(prediction => prediction.Weight > 0)];
        if (heldOut.Length < SmallestBin)
        {
            return null;
        }

        var bins = PoolAdjacentViolators(BinsOfEqualSize(heldOut));
        float[] confidences = [.. bins.Select(bin => (float)bin.MeanConfidence)];
        float[] shares = [.. bins.Select(bin => (float)bin.ShareRight)];
        var curve = new ConfidenceCalibration(confidences, shares);
        var byClass = heldOut.ToLookup(prediction => prediction.Mapped);
        return curve with
        {
            ClassOdds = [.. Enumerable.Range(0, classCount).Select(label => curve.OddsOf([.. byClass[label]]))],
        };
    }

    /// <summary>Gives the chance that a pixel is right, from its class on the map and the classifier's confidence.</summary>
    public float Apply(float raw, int label)
    {
        float chance = AlongCurve(raw);
        return ClassOdds.Length == 0 ? chance : (float)WithOdds(chance, ClassOdds[label]);
    }

    private static double WithOdds(double chance, double odds) => chance * odds / ((chance * odds) + 1 - chance);

    /// <summary>Finds the likeliest odds of one mapped class. Its groups are the evidence, and not its pixels.</summary>
    private float OddsOf(WeightedPrediction[] ofClass)
    {
        const double WidestLogarithm = 10;

        if (ofClass.Length == 0)
        {
            return 1;
        }

        double groupsPerWeight = ofClass.DistinctBy(one => one.Group).Count() / ofClass.Sum(one => one.Weight);
        double right = ofClass.Sum(one => one.IsRight ? one.Weight : 0);
        var chances = Array.ConvertAll(ofClass, one => (Chance: AlongCurve(one.Confidence), one.Weight));
        double SlopeOfPosterior(double logarithm)
        {
            double odds = Math.Exp(logarithm);
            double expected = chances.Sum(one => one.Weight * WithOdds(one.Chance, odds));
            return (groupsPerWeight * (right - expected)) - (logarithm / (PriorDeviation * PriorDeviation));
        }

        Brent.TryFindRoot(SlopeOfPosterior, -WidestLogarithm, WidestLogarithm, 1e-6, 100, out double root);
        return (float)Math.Exp(Math.Clamp(root, -WidestLogarithm, WidestLogarithm));
    }

    private float AlongCurve(float raw)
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
    private static List<Bin> BinsOfEqualSize(WeightedPrediction[] samples)
    {
        int binSize = Math.Max(SmallestBin, samples.Length / MostBins);
        int remaining = samples.Length;
        double meanWeight = samples.Average(sample => sample.Weight);
        var bins = new List<Bin>();
        Bin current = default;
        foreach (var tied in samples.GroupBy(sample => sample.Confidence).OrderBy(tied => tied.Key))
        {
            int count = tied.Count();
            double weight = tied.Sum(sample => sample.Weight) / meanWeight;
            double right = tied.Sum(sample => sample.IsRight ? sample.Weight : 0) / meanWeight;
            current = current.Merge(new Bin(tied.Key * weight, right, weight, count));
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

    /// <param name="Weight">This is in units of the samples' mean weight, as is <paramref name="RightWeight"/>.</param>
    private readonly record struct Bin(double SumOfConfidence, double RightWeight, double Weight, int Count)
    {
        public double MeanConfidence => SumOfConfidence / Weight;

        /// <summary>Half a right and half a wrong sample are added, so that a few right ones do not claim certainty.</summary>
        public double ShareRight => ((Count * RightWeight / Weight) + 0.5) / (Count + 1);

        public Bin Merge(Bin other) =>
            new(
                SumOfConfidence + other.SumOfConfidence,
                RightWeight + other.RightWeight,
                Weight + other.Weight,
                Count + other.Count
            );
    }
}
