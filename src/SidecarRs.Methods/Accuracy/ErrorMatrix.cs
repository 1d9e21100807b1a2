namespace SidecarRs.Methods.Accuracy;

/// <summary>
/// Counts of samples by mapped class (row) and reference class (column), and the usual measures of accuracy
/// (Congalton 1991). An undefined ratio is null.
/// </summary>
public sealed class ErrorMatrix(long[][] counts)
{
    public long[][] Counts { get; } = counts;

    public long Total => Counts.Sum(row => row.Sum());

    public double? OverallAccuracy => Ratio(Correct, Total);

    /// <summary>Cohen's kappa (1960): (observed − chance agreement) / (1 − chance agreement).</summary>
    public double? Kappa
    {
        get
        {
            if (OverallAccuracy is not { } observed)
            {
                return null;
            }

            double total = Total;
            double chance = 0;
            for (int label = 0; label < Counts.Length; label++)
            {
                double mappedShare = Mapped(label) / total;
                double referenceShare = Reference(label) / total;
                chance += mappedShare * referenceShare;
            }

            return Ratio(observed - chance, 1 - chance);
        }
    }

    private long Correct => Enumerable.Range(0, Counts.Length).Sum(label => Counts[label][label]);

    /// <summary>Samples without a mapped class are left out.</summary>
    public static ErrorMatrix Of(int[] mapped, int[] reference, int classCount)
    {
        long[][] counts = [.. Enumerable.Range(0, classCount).Select(_ => new long[classCount])];
        for (int i = 0; i < mapped.Length; i++)
        {
            if (mapped[i] >= 0)
            {
                counts[mapped[i]][reference[i]]++;
            }
        }

        return new ErrorMatrix(counts);
    }

    public long Mapped(int label) => Counts[label].Sum();

    public long Reference(int label) => Counts.Sum(row => row[label]);

    /// <summary>Gives the share of the samples mapped as this class that truly are this class: 1 − commission error.</summary>
    public double? UsersAccuracy(int label) => Ratio(Counts[label][label], Mapped(label));

    /// <summary>Gives the share of the samples of this class that were mapped as it: 1 − omission error.</summary>
    public double? ProducersAccuracy(int label) => Ratio(Counts[label][label], Reference(label));

    /// <summary>The harmonic mean of user's and producer's accuracy.</summary>
    public double? F1(int label) => Ratio(2.0 * Counts[label][label], Mapped(label) + Reference(label));

    private static double? Ratio(double part, double whole) => whole > 0 ? part / whole : null;
}
