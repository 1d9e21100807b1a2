namespace SidecarRs.Methods.Statistics;

public static class Ranks
{
    /// <summary>Gives each value its position among the sorted values, counted from 0. Equal values share the mean of their positions.</summary>
    public static float[] Of(float[] values)
    {
        float[] sorted = [.. values];
        int[] order = [.. Enumerable.Range(0, values.Length)];
        Array.Sort(sorted, order);
        float[] ranks = new float[values.Length];
        for (int first = 0, end; first < sorted.Length; first = end)
        {
            for (end = first + 1; end < sorted.Length && sorted[end] == sorted[first]; end++) { }

            foreach (int index in order.AsSpan(first..end))
            {
                ranks[index] = (first + end - 1) / 2f;
            }
        }

        return ranks;
    }
}
