using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Splits;

/// <summary>
/// Deals whole groups into parts so that each part gets about its share of every stratum. It is greedy: each group
/// goes to the part where it adds least to the sum of the squared shares.
/// </summary>
public sealed class GroupedSplit
{
    /// <summary>The part of a group that holds all of some stratum: without it, that class could not be learnt.</summary>
    public const int TrainingOnly = -1;

    private readonly double[] shares;
    private readonly double[] samplesOfStratum;
    private readonly int[] groupsOfStratum;
    private readonly int[] groupsLeft;

    // Samples so far, by part and stratum.
    private readonly double[][] dealt;

    private GroupedSplit(Group[] groups, int stratumCount, double[] shares)
    {
        this.shares = shares;
        samplesOfStratum = new double[stratumCount];
        groupsOfStratum = new int[stratumCount];
        foreach (var (stratum, count) in groups.SelectMany(group => group.Counts))
        {
            samplesOfStratum[stratum] += count;
            groupsOfStratum[stratum]++;
        }

        groupsLeft = [.. groupsOfStratum];
        dealt = Array.ConvertAll(shares, _ => new double[stratumCount]);
    }

    /// <param name="shares">Each part should get this share of the samples.</param>
    /// <returns>Each sample's part.</returns>
    public static int[] Assign(int[] strata, int[] groups, int stratumCount, double[] shares, int seed)
    {
        var rowsByGroup = Enumerable.Range(0, strata.Length).GroupBy(row => groups[row]);
        Group[] members = [.. rowsByGroup.Select(rows => Group.Of([.. rows], strata))];
        var split = new GroupedSplit(members, stratumCount, shares);

        // Large groups go first, while there is room to balance them. The jitter lets seeds differ.
        var random = new SeededRandom(seed);
        var largestFirst = members.OrderByDescending(group => split.LargestShare(group) * (0.25 + random.NextDouble()));

        int[] parts = new int[strata.Length];
        foreach (var group in largestFirst)
        {
            int part = split.BestPart(group);
            split.Deal(group, part);
            foreach (int row in group.Rows)
            {
                parts[row] = part;
            }
        }

        return parts;
    }

    private double LargestShare(Group group) => group.Counts.Max(own => own.Count / samplesOfStratum[own.Stratum]);

    private int BestPart(Group group)
    {
        if (group.Counts.Any(own => groupsOfStratum[own.Stratum] == 1))
        {
            return TrainingOnly;
        }

        // The first criterion decides, and the others break ties.
        var parts = Enumerable.Range(0, shares.Length);
        return parts.MinBy(part => (WouldHoldAWholeStratum(group, part), AddedImbalance(group, part), Fullness(part)));
    }

    // Holding that part out would leave nothing of the stratum to learn from.
    private bool WouldHoldAWholeStratum(Group group, int part)
    {
        foreach (var (stratum, count) in group.Counts)
        {
            bool isLastGroup = groupsLeft[stratum] == 1;
            if (isLastGroup && dealt[part][stratum] + count == samplesOfStratum[stratum])
            {
                return true;
            }
        }

        return false;
    }

    // With d samples dealt and c more, of n, the imbalance grows by ((d + c)² − d²) / n², summed over the strata.
    private double AddedImbalance(Group group, int part)
    {
        double growth = 0;
        foreach (var (stratum, count) in group.Counts)
        {
            double total = samplesOfStratum[stratum];
            growth += count * ((2 * dealt[part][stratum]) + count) / (total * total);
        }

        return growth / shares[part];
    }

    private double Fullness(int part) => dealt[part].Sum() / shares[part];

    private void Deal(Group group, int part)
    {
        foreach (var (stratum, count) in group.Counts)
        {
            groupsLeft[stratum]--;
            if (part != TrainingOnly)
            {
                dealt[part][stratum] += count;
            }
        }
    }

    private sealed record Group(int[] Rows, (int Stratum, int Count)[] Counts)
    {
        public static Group Of(int[] rows, int[] strata)
        {
            var counts = rows.CountBy(row => strata[row]);
            return new Group(rows, [.. counts.Select(count => (count.Key, count.Value))]);
        }
    }
}
