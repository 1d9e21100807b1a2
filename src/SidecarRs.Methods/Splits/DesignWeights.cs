namespace SidecarRs.Methods.Splits;

/// <summary>The weights of samples that were drawn at random within strata. They make a figure speak of the sampled area.</summary>
/// <param name="OfSample">Each sample stands for this share of the area. A sample that was added by hand stands for none.</param>
/// <param name="SkippedShare">This share of the area belongs to points that were left without a label.</param>
public sealed record DesignWeights(double[] OfSample, double SkippedShare)
{
    // The seen share must exceed its due by so many standard errors.
    private const double ClearExcess = 2.5;

    /// <summary>
    /// A stratum can hide 2.5 points' worth of ground in which none of its points falls (Jeffreys' upper limit). A comparison
    /// allows for that by itself if all points weigh the same, but not for what the heaviest points weigh more.
    /// </summary>
    public double UnseenShare
    {
        get
        {
            double[] weights = Array.FindAll(OfSample, weight => weight > 0);
            return weights.Length == 0 ? 0 : 2.5 * (weights.Max() - weights.Min()) / weights.Sum();
        }
    }

    /// <summary>
    /// Random points fall on training ground as often as the map's pixels do, and must stay in the sample. This tells whether
    /// clearly more of them lie there, which shows that the points themselves were used to make the map.
    /// </summary>
    /// <param name="isSeen">For each sample, this says whether it lies on training ground.</param>
    /// <param name="mapIsSeen">This says the same of pixels that are spread evenly over the map.</param>
    public bool AreSeenTooOften(bool[] isSeen, bool[] mapIsSeen)
    {
        double seenPixels = mapIsSeen.Count(seen => seen);
        double mostOfTheMap = (seenPixels + (2 * Math.Sqrt(seenPixels)) + 3) / Math.Max(1, mapIsSeen.Length);

        // The lightest points come first, so that one heavy point cannot hide many light ones.
        double total = OfSample.Sum();
        double share = 0;
        double variance = 0;
        foreach (double weight in OfSample.Where((_, sample) => isSeen[sample]).Order())
        {
            share += weight / total;
            variance += Math.Pow(weight / total, 2);
            if (share - (ClearExcess * Math.Sqrt(variance)) > mostOfTheMap)
            {
                return true;
            }
        }

        return false;
    }
}
