using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Splits;

/// <summary>Single-linkage clustering within each class: samples that a chain of short steps joins are one clump.</summary>
public static class Clumps
{
    // The cells that a link can reach, in one half of the plane. The other half sees this cell from its side.
    private static readonly (int X, int Y)[] Neighbours =
    [
        .. from y in Enumerable.Range(0, 3) from x in Enumerable.Range(-2, 5) where y > 0 || x > 0 select (x, y),
    ];

    /// <param name="units">Samples with the same number are joined from the start, whatever their class.</param>
    /// <param name="reach">The longest step.</param>
    /// <returns>Each sample's clump, numbered from 0.</returns>
    public static int[] Link((double X, double Y)[] places, int[] labels, int[] units, double reach)
    {
        int[] unitOf = Numbering.InOrderOfAppearance(units);
        var sets = new DisjointSets(units.Length);

        // Within a cell of this side any two places are in reach. Each cell chains its samples through 'next'.
        double side = reach / Math.Sqrt(2);
        var lastInCell = new Dictionary<(int Label, long X, long Y), int>();
        int[] next = new int[places.Length];
        for (int sample = 0; sample < places.Length; sample++)
        {
            var cell = (
                labels[sample],
                (long)Math.Floor(places[sample].X / side),
                (long)Math.Floor(places[sample].Y / side)
            );
            next[sample] = lastInCell.GetValueOrDefault(cell, -1);
            lastInCell[cell] = sample;
            if (next[sample] >= 0)
            {
                sets.Join(unitOf[sample], unitOf[next[sample]]);
            }
        }

        foreach (var ((label, x, y), own) in lastInCell)
        {
            foreach (var (across, down) in Neighbours)
            {
                bool isApart =
                    lastInCell.TryGetValue((label, x + across, y + down), out int other)
                    && sets.Find(unitOf[own]) != sets.Find(unitOf[other]);
                if (isApart && AnyInReach(own, other))
                {
                    sets.Join(unitOf[own], unitOf[other]);
                }
            }
        }

        return Numbering.InOrderOfAppearance(unitOf.Select(sets.Find));

        bool AnyInReach(int lastOfCell, int lastOfOther)
        {
            for (int a = lastOfCell; a >= 0; a = next[a])
            {
                for (int b = lastOfOther; b >= 0; b = next[b])
                {
                    if (Spacing.SquaredDistance(places[a], places[b]) <= reach * reach)
                    {
                        return true;
                    }
                }
            }

            return false;
        }
    }

    /// <summary>The groups in which samples stay together that do in either of two groupings, each numbered from 0.</summary>
    public static int[] Join(int[] first, int[] second)
    {
        int offset = first.Max() + 1;
        var sets = new DisjointSets(offset + second.Max() + 1);
        foreach (var (one, other) in first.Zip(second))
        {
            sets.Join(one, offset + other);
        }

        return Numbering.InOrderOfAppearance(first.Select(sets.Find));
    }
}
