using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Regression;

/// <summary>Measurements, and what models that had not seen them predicted.</summary>
/// <param name="Rows">These are their positions among the samples.</param>
/// <param name="PlainMeans">The mean of the values that each one's model learnt from.</param>
/// <param name="Folds">The fold that each was held out in.</param>
public sealed record HeldOutValues(
    int[] Rows,
    float[] Observed,
    float[] Predicted,
    float[] PlainMeans,
    int[] Groups,
    int[] Folds
)
{
    public int Count => Rows.Length;

    public HeldOutValues Where(Func<int, bool> keep)
    {
        int[] kept = [.. Enumerable.Range(0, Count).Where(keep)];
        return new HeldOutValues(
            Rows.Gather(kept),
            Observed.Gather(kept),
            Predicted.Gather(kept),
            PlainMeans.Gather(kept),
            Groups.Gather(kept),
            Folds.Gather(kept)
        );
    }
}
