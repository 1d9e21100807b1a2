namespace SidecarRs.Methods.Numerics;

public static class ArrayExtensions
{
    /// <summary>The values at the given indices, in the order of the indices.</summary>
    public static T[] Gather<T>(this T[] values, ReadOnlySpan<int> indices)
    {
        var gathered = new T[indices.Length];
        for (int i = 0; i < gathered.Length; i++)
        {
            gathered[i] = values[indices[i]];
        }

        return gathered;
    }

    /// <summary>Takes all of a few items, or so many from all over a longer list.</summary>
    public static T[] Spread<T>(this T[] items, int most)
    {
        int count = Math.Min(most, items.Length);
        return [.. Enumerable.Range(0, count).Select(index => items[((2L * index) + 1) * items.Length / (2 * count)])];
    }
}
