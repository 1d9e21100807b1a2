using SidecarRs.Geo.Legends;
using SidecarRs.Methods.Accuracy;

namespace SidecarRs.Tools.Classes.Assessing;

/// <summary>The class whose area a sample is designed to estimate.</summary>
/// <param name="Shares">This guesses, for each stratum, the share that truly is the class.</param>
internal sealed record TargetClass(string Name, int Label, double[] Shares)
{
    /// <param name="given">This is the class's name or code.</param>
    /// <param name="weights">These are the classes' shares of the map.</param>
    /// <param name="accuracies">These are their expected user's accuracies.</param>
    public static TargetClass Find(string given, Legend legend, double[] weights, double[] accuracies)
    {
        int label = legend.Find(given);
        if (label < 0 || weights[label] == 0)
        {
            var mapped = legend.Names.Where((_, other) => weights[other] > 0);
            throw new InputException(
                "target-class",
                $"the map has no class '{given}'; choose one of {Phrase.Quoted(mapped)}."
            );
        }

        double[] shares = SampleAllocation.ExpectedShares(weights, label, accuracies[label]);
        return new TargetClass(legend.Names[label], label, shares);
    }

    /// <param name="margin">This is half the width of the wanted interval, as a share of the class's area.</param>
    public int SampleSize(double[] weights, double margin) =>
        SampleAllocation.Size(weights, Shares, standardError: margin * weights[Label] / StratifiedSample.Z95);

    public double RelativeMargin(double[] weights, int[] counts) =>
        StratifiedSample.Z95 * SampleAllocation.StandardError(weights, Shares, counts) / weights[Label];
}
