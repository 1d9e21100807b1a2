namespace SidecarRs.Methods.Accuracy;

/// <summary>How many points a stratified sample needs, and where.</summary>
public static class SampleAllocation
{
    // Keeps rounding from raising a sample size that is a whole number by one.
    private const double RoundingAllowance = 1e-9;

    /// <summary>n = (Σ W_i·√(U_i·(1 − U_i)) / standard error)² (Cochran 1977).</summary>
    /// <param name="weights">The strata's shares W_i of the area.</param>
    /// <param name="accuracies">The user's accuracies U_i that are expected.</param>
    /// <param name="standardError">That is wanted of the overall accuracy.</param>
    public static int Size(double[] weights, double[] accuracies, double standardError)
    {
        double meanDeviation = 0;
        foreach (var (weight, accuracy) in weights.Zip(accuracies))
        {
            meanDeviation += weight * Math.Sqrt(accuracy * (1 - accuracy));
        }

        double size = Math.Pow(meanDeviation / standardError, 2);
        return (int)Math.Min(int.MaxValue, Math.Ceiling(size - RoundingAllowance));
    }

    /// <summary>The floor that a sample of a fixed size can afford. Where it must be lowered, the floors take half.</summary>
    public static int AffordableFloor(long[] pixels, int size, int wanted)
    {
        if (pixels.Sum(available => Math.Min(available, wanted)) <= size)
        {
            return wanted;
        }

        // A stratum's variance needs two points.
        int evenShare = size / pixels.Count(available => available > 0);
        return Math.Max(evenShare / 2, Math.Min(evenShare, 2));
    }

    /// <summary>
    /// Guesses, for each stratum, the share that truly is one class. In its own stratum that is its user's accuracy. The
    /// map is taken to miss as much of the class as it adds, evenly over the other strata.
    /// </summary>
    public static double[] ExpectedShares(double[] weights, int label, double usersAccuracy)
    {
        double missed = weights[label] * (1 - usersAccuracy);
        double elsewhere = Math.Min(0.5, missed / Math.Max(double.Epsilon, 1 - weights[label]));
        return [.. weights.Select((_, stratum) => stratum == label ? usersAccuracy : elsewhere)];
    }

    /// <summary>Gives Neyman's shares of a sample, W_i·√(p_i·(1 − p_i)), with which Σ W_i·p_i is estimated best.</summary>
    public static double[] Optimal(double[] weights, double[] shares) =>
        [.. weights.Zip(shares, (weight, share) => weight * Math.Sqrt(share * (1 - share)))];

    /// <summary>
    /// Shares a sample among the classes. Each first gets the floor, and the rest go by the Sainte-Laguë rule. No class gets
    /// more than it has pixels.
    /// </summary>
    /// <param name="proportions">Without a floor, the classes' points would be in these proportions.</param>
    public static int[] Allocate(long[] pixels, double[] proportions, int size, int floor)
    {
        int[] counts = Array.ConvertAll(pixels, available => (int)Math.Min(available, floor));
        double Coverage(int label) => (counts[label] + 0.5) / proportions[label];

        var withPixelsLeft = Enumerable.Range(0, pixels.Length).Where(label => counts[label] < pixels[label]);
        var leastCovered = new PriorityQueue<int, double>(withPixelsLeft.Select(label => (label, Coverage(label))));
        for (int remaining = size - counts.Sum(); remaining > 0 && leastCovered.Count > 0; remaining--)
        {
            int label = leastCovered.Dequeue();
            counts[label]++;
            if (counts[label] < pixels[label])
            {
                leastCovered.Enqueue(label, Coverage(label));
            }
        }

        return counts;
    }

    /// <summary>Gives the standard error of the overall accuracy: √(Σ W_i² · U_i·(1 − U_i) / n_i), over the strata that have points.</summary>
    public static double StandardError(double[] weights, double[] accuracies, int[] counts)
    {
        double variance = 0;
        for (int label = 0; label < weights.Length; label++)
        {
            if (counts[label] > 0)
            {
                variance +=
                    weights[label] * weights[label] * accuracies[label] * (1 - accuracies[label]) / counts[label];
            }
        }

        return Math.Sqrt(variance);
    }
}
