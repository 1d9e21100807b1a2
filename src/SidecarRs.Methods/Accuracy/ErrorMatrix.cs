namespace SidecarRs.Methods.Accuracy;

/// <summary>
/// Counts of samples by mapped class (row) and reference class (column), and the usual measures of accuracy
/// (Congalton 1991). An undefined ratio is null.
/// </summary>
public sealed class ErrorMatrix(long[][] counts)
{
    public long[][] Counts { get; } = counts;

    /// <summary>The samples' weights in each cell, from which all measures are computed. Without weights they are the counts.</summary>
    public double[][] Amounts { get; init; } =
        Array.ConvertAll(counts, row => Array.ConvertAll(row, count => (double)count));

    public long Total => Counts.Sum(row => row.Sum());

    public double? OverallAccuracy => Ratio(Labels.Sum(label => Amounts[label][label]), TotalAmount);

    /// <summary>The agreement that a random map with the same shares of the classes would have.</summary>
    public double ChanceAgreement
    {
        get
        {
            double total = TotalAmount;
            return Labels.Sum(label => MappedAmount(label) / total * (ReferenceAmount(label) / total));
        }
    }

    /// <summary>Cohen's kappa (1960): (observed − chance agreement) / (1 − chance agreement).</summary>
    public double? Kappa =>
        OverallAccuracy is { } observed ? Ratio(observed - ChanceAgreement, 1 - ChanceAgreement) : null;

    private double TotalAmount => Amounts.Sum(row => row.Sum());

    private IEnumerable<int> Labels => Enumerable.Range(0, Counts.Length);

    /// <summary>Samples without a mapped class are left out.</summary>
    /// <param name="weights">If there are none, all samples count alike.</param>
    public static ErrorMatrix Of(int[] mapped, int[] reference, int classCount, double[]? weights = null)
    {
        long[][] counts = [.. Enumerable.Range(0, classCount).Select(_ => new long[classCount])];
        double[][] amounts = [.. Enumerable.Range(0, classCount).Select(_ => new double[classCount])];
        for (int i = 0; i < mapped.Length; i++)
        {
            if (mapped[i] >= 0)
            {
                counts[mapped[i]][reference[i]]++;
                amounts[mapped[i]][reference[i]] += weights?[i] ?? 1;
            }
        }

        return new ErrorMatrix(counts) { Amounts = amounts };
    }

    public long Mapped(int label) => Counts[label].Sum();

    public long Reference(int label) => Counts.Sum(row => row[label]);

    /// <summary>Gives the share of the samples mapped as this class that truly are this class: 1 − commission error.</summary>
    public double? UsersAccuracy(int label) => Ratio(Amounts[label][label], MappedAmount(label));

    /// <summary>Gives the share of the samples of this class that were mapped as it: 1 − omission error.</summary>
    public double? ProducersAccuracy(int label) => Ratio(Amounts[label][label], ReferenceAmount(label));

    /// <summary>The harmonic mean of user's and producer's accuracy.</summary>
    public double? F1(int label) => Ratio(2 * Amounts[label][label], MappedAmount(label) + ReferenceAmount(label));

    private static double? Ratio(double part, double whole) => whole > 0 ? part / whole : null;

    private double MappedAmount(int label) => Amounts[label].Sum();

    private double ReferenceAmount(int label) => Amounts.Sum(row => row[label]);
}
