using System.Runtime.InteropServices;
using SidecarRs.Geo.Grids;
using Corner = (int Column, int Row);

namespace SidecarRs.Geo.Vectors;

/// <summary>Traces the edges of pixels that hang together by their sides.</summary>
internal static class Outline
{
    /// <summary>Gives the outer ring and then the holes, each without its first corner again at the end.</summary>
    /// <param name="runs">No two runs of a row touch. They are sorted here.</param>
    /// <param name="nodes">If they are given, those that lie on a straight edge become corners too.</param>
    public static List<List<Corner>> Trace(List<PixelRun> runs, CornerIndex? nodes = null)
    {
        var sorted = CollectionsMarshal.AsSpan(runs);
        sorted.Sort();
        int[] next = LinkSides(sorted);
        var rings = new List<List<Corner>>();

        // The first side is the upper left one, and so belongs to the outer ring.
        for (int first = 0; first < next.Length; first++)
        {
            if (next[first] >= 0)
            {
                rings.Add(Follow(first, next, sorted, nodes));
            }
        }

        return rings;
    }

    /// <summary>
    /// Each run has a left side, which leads up, and a right side, which leads down. They are numbered 2 × run and 2 × run + 1.
    /// On the line between two rows, the ends of these sides pair off from left to right.
    /// </summary>
    /// <returns>For each side, the side that follows it.</returns>
    private static int[] LinkSides(ReadOnlySpan<PixelRun> runs)
    {
        int[] next = new int[2 * runs.Length];
        var (aboveStart, start) = (0, 0);
        while (aboveStart < runs.Length)
        {
            int end = start;
            while (end < runs.Length && runs[end].Row == runs[start].Row)
            {
                end++;
            }

            var (above, below) = (2 * aboveStart, 2 * start);
            int? waiting = null;
            while (above < 2 * start || below < 2 * end)
            {
                // At one column a left side comes first. So pixels that meet at a corner are joined, and no ring touches itself.
                bool isAbove =
                    below == 2 * end
                    || (
                        above < 2 * start
                        && (2 * ColumnOf(above, runs)) + (above % 2) <= (2 * ColumnOf(below, runs)) + (below % 2)
                    );
                int side = isAbove ? above++ : below++;
                if (waiting is not int other)
                {
                    waiting = side;
                    continue;
                }

                bool arrives = isAbove == (side % 2 == 1);
                next[arrives ? side : other] = arrives ? other : side;
                waiting = null;
            }

            (aboveStart, start) = (start, end);
        }

        return next;
    }

    private static int ColumnOf(int side, ReadOnlySpan<PixelRun> runs) =>
        side % 2 == 0 ? runs[side / 2].Start : runs[side / 2].End;

    /// <summary>The sides that it passes are struck out.</summary>
    private static List<Corner> Follow(int side, int[] next, ReadOnlySpan<PixelRun> runs, CornerIndex? nodes)
    {
        var ring = new List<Corner>();
        while (next[side] is >= 0 and var following)
        {
            int line = runs[side / 2].Row + (side % 2);
            var (from, to) = (ColumnOf(side, runs), ColumnOf(following, runs));
            if (from != to)
            {
                ring.Add((from, line));
                int passed = ring.Count;
                foreach (
                    int column in nodes is null
                        ? []
                        : nodes.Within(line, Math.Min(from, to) + 1, Math.Max(from, to) - 1)
                )
                {
                    ring.Add((column, line));
                }

                ring.Reverse(passed, to < from ? ring.Count - passed : 0);
                ring.Add((to, line));
            }
            else if (nodes?.Contains((from, line)) == true)
            {
                ring.Add((from, line));
            }

            next[side] = -1;
            side = following;
        }

        return ring;
    }
}
