using SidecarRs.Methods.Accuracy;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Detection;

/// <summary>
/// The 95% interval of an AUC from pixels that come in groups (DeLong, DeLong and Clarke-Pearson 1988; Obuchowski 1997).
/// The AUC is the mean share of the background that a target beats, and also the mean share of the targets that beat a
/// background pixel. Each mean is a <see cref="GroupedShare"/>, and their variances add.
/// </summary>
public static class AucInterval
{
    // A stand is clear of the background if it beats this share of it.
    private const double Clear = 0.99;

    /// <param name="auc">This is the AUC of all pixels, of which the scores may be a random part.</param>
    /// <param name="scores">The targets' scores come first, and then the background's. Missing ones are left out.</param>
    /// <returns>The interval, or null if there are too few stands or too few groups of background.</returns>
    public static Interval? Of(double auc, float[] scores, int[] groups, int targetCount)
    {
        int[] scored = [.. Enumerable.Range(0, scores.Length).Where(row => !float.IsNaN(scores[row]))];
        int[] targets = Array.FindAll(scored, row => row < targetCount);
        int[] background = Array.FindAll(scored, row => row >= targetCount);
        if (targets.Length == 0 || background.Length == 0)
        {
            return null;
        }

        float[] targetScores = [.. scores.Gather(targets).Order()];
        float[] backgroundScores = [.. scores.Gather(background).Order()];
        var ofTargets = MeanByGroup(targets, groups, row => ShareBelow(backgroundScores, scores[row]));
        var ofBackground = MeanByGroup(background, groups, row => 1 - ShareBelow(targetScores, scores[row]));

        var lessCertain = ofTargets.Variance > ofBackground.Variance ? ofTargets : ofBackground;
        int fewerGroups = Math.Min(ofTargets.Groups, ofBackground.Groups);
        var byRanks = new GroupedShare(
            auc,
            lessCertain.Mean,
            ofTargets.Variance + ofBackground.Variance,
            fewerGroups
        ).Interval();
        float[][] stands = [.. targets.GroupBy(row => groups[row]).Select(stand => scores.Gather([.. stand]))];
        if (byRanks is null || stands.Any(stand => stand.Average(score => ShareBelow(backgroundScores, score)) < Clear))
        {
            return byRanks;
        }

        // The doubts about the targets and about the background add as squares.
        double byTargets = Math.Max(0, auc - SeparatedStands.LowestAuc(stands, backgroundScores));
        double byBackground = Math.Max(0, auc - ofBackground.Interval()!.Low);
        return byRanks with { Low = Math.Max(byRanks.Low, auc - double.Hypot(byTargets, byBackground)) };
    }

    /// <summary>Compares two detectors' AUCs on the same pixels. A winner must win by the stands and by the background's groups.</summary>
    public static Lead Compare(float[] first, float[] second, int[] groups, int targetCount, double level)
    {
        int[] scored = [.. Enumerable.Range(0, first.Length).Where(row => !float.IsNaN(first[row] + second[row]))];
        int[] targets = Array.FindAll(scored, row => row < targetCount);
        int[] background = Array.FindAll(scored, row => row >= targetCount);
        Lead ByGroupsOf(int[] rows, int[] others, int sign)
        {
            float[] ofFirst = [.. first.Gather(others).Order()];
            float[] ofSecond = [.. second.Gather(others).Order()];
            double Difference(int row) => sign * (ShareBelow(ofFirst, first[row]) - ShareBelow(ofSecond, second[row]));
            var tallies = rows.GroupBy(row => groups[row])
                .Select(group => new Tally(group.Sum(Difference), group.Count()));
            return new PairedTest { Level = level }.Run([.. tallies]);
        }

        var (byStands, byBackground) = (ByGroupsOf(targets, background, 1), ByGroupsOf(background, targets, -1));
        bool areTooFew = byStands.Winner == Winner.TooFewToTell || byBackground.Winner == Winner.TooFewToTell;
        var lead = byStands.Between(byStands, byBackground);
        return areTooFew ? lead with { Winner = Winner.TooFewToTell } : lead;
    }

    private static GroupedShare MeanByGroup(int[] rows, int[] groups, Func<int, double> value) =>
        GroupedShare.Of(rows.GroupBy(row => groups[row]).Select(group => new Tally(group.Sum(value), group.Count())))!;

    /// <summary>A tie counts half.</summary>
    private static double ShareBelow(float[] sorted, float score) =>
        (CountBelow(sorted, score) + CountBelow(sorted, MathF.BitIncrement(score))) / (2.0 * sorted.Length);

    private static int CountBelow(float[] sorted, float score)
    {
        int low = 0;
        int high = sorted.Length;
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = sorted[middle] < score ? (middle + 1, high) : (low, middle);
        }

        return low;
    }
}
