using SidecarRs.Geo.Legends;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Geo.Samples;

/// <summary>
/// Draws about a given number from too many samples. Classes keep their shares, but a rare one is not thinned away.
/// </summary>
internal sealed class Thinning
{
    private const int FewestOfAClass = 1000;

    // The job's seed plays no part, so that every seed and every tool sees the same samples.
    private const int Seed = 0;

    /// <summary>This is the probability that a sample is kept, for each label.</summary>
    private readonly double[] probabilities;

    private Thinning(double[] probabilities) => this.probabilities = probabilities;

    /// <summary>Plans a thinning. It gives null, and no warning, if all samples can be kept.</summary>
    /// <param name="counts">The number of samples of each class.</param>
    public static Thinning? For(SampleSource samples, long[] counts, Legend legend, Job job)
    {
        long total = counts.Sum();
        if (samples.Most is not { } most || total <= most)
        {
            return null;
        }

        // With many classes the minimum shrinks, so that the minima take at most half of the allowance.
        double minimum = Math.Min(FewestOfAClass, most / (2.0 * counts.Length));
        double[] quotas = new double[counts.Length];
        double[] probabilities = new double[counts.Length];
        foreach (var (label, count) in counts.Index())
        {
            double proportional = count * (double)most / total;
            quotas[label] = Math.Min(count, Math.Max(minimum, proportional));
            probabilities[label] = quotas[label] / Math.Max(1, count);
        }

        string perClass = Phrase.List(legend.Names.Zip(quotas, (name, quota) => $"'{name}' {quota:N0}"));
        string ending =
            samples.IsReference ? "."
            : samples.Drawn is not null ? " for the preview."
            : "; raise 'max-samples' to use more.";
        job.Warn(
            $"'{samples.Source.Name}' has {total:N0} samples, so about {quotas.Sum():N0} were drawn at random, "
                + $"class by class ({perClass}){ending}"
        );
        return new Thinning(probabilities);
    }

    /// <summary>The positions in a list of samples that are kept.</summary>
    public static int[] Draw(SampleSource samples, int[] labels, Legend legend, Job job)
    {
        long[] counts = new long[legend.Count];
        foreach (int label in labels)
        {
            counts[label]++;
        }

        var positions = Enumerable.Range(0, labels.Length);
        if (For(samples, counts, legend, job) is not { } thinning)
        {
            return [.. positions];
        }

        return [.. positions.Where(position => thinning.Keeps(labels[position], column: position, row: 0))];
    }

    /// <summary>The draw depends on the place alone, and not on the order in which places are asked for.</summary>
    public bool Keeps(int label, int column, int row) => SeededRandom.At(Seed, column, row) < probabilities[label];
}
