using System.Runtime.CompilerServices;

namespace SidecarRs.Methods.Classifiers.Trees;

/// <summary>A feature as ranks among its distinct values. Being small whole numbers, ranks sort in linear time.</summary>
/// <param name="Ranks">Each sample has one rank.</param>
/// <param name="Values">Each rank has one value.</param>
internal sealed record RankedFeature(int[] Ranks, float[] Values)
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static RankedFeature Of(float[] column)
    {
        int[] ranks = new int[column.Length];
        var values = new List<float>();
        foreach (ulong key in RankSorter.SortValues(column))
        {
            int row = (int)key;
            if (values.Count == 0 || column[row] != values[^1])
            {
                values.Add(column[row]);
            }

            ranks[row] = values.Count - 1;
        }

        return new RankedFeature(ranks, [.. values]);
    }

    /// <summary>Halfway between the values of two ranks, unless rounding would put that on the upper one.</summary>
    public float ThresholdBetween(int lower, int upper)
    {
        float middle = (float)(((double)Values[lower] + Values[upper]) / 2);
        return middle < Values[upper] ? middle : Values[lower];
    }
}
