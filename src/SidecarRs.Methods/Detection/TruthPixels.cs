using SidecarRs.Methods.Features;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Detection;

/// <summary>Pixels that are known to be target or background. The targets come first.</summary>
/// <param name="Columns">There is one for each feature.</param>
public sealed record TruthPixels(float[][] Columns, int TargetCount)
{
    public int Count => Columns[0].Length;

    /// <param name="detector">Its band numbers stand for this table's columns.</param>
    public Roc RocOf(Feature detector, Job job) => Roc.Of(Scores(detector, job), TargetCount);

    /// <summary>Draws at most so many random pixels, half of them targets if there are enough.</summary>
    public TruthPixels Subsample(int most, SeededRandom random)
    {
        int[] targets = [.. Enumerable.Range(0, TargetCount)];
        int[] background = [.. Enumerable.Range(TargetCount, Count - TargetCount)];
        random.Shuffle(targets);
        random.Shuffle(background);

        int[] keptTargets = [.. targets.Take(Math.Max(most / 2, most - background.Length))];
        return WithRows([.. keptTargets, .. background.Take(most - keptTargets.Length)]);
    }

    /// <param name="rows">The targets' rows come first, and then the background's.</param>
    public TruthPixels WithRows(int[] rows) =>
        new(Array.ConvertAll(Columns, column => column.Gather(rows)), rows.Count(row => row < TargetCount));

    public float[] Scores(Feature detector, Job job)
    {
        var evaluator = new FeatureEvaluator(new FeatureSet([detector], []));
        return evaluator.Compute(band => Columns[band.Number], width: Count, height: 1, margin: 0, job.Cancellation)[0];
    }
}
