using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Classifiers.Svm;

/// <summary>
/// Each thread's spare rows for kernel matrices. A feature search solves many thousands of small problems, and fresh
/// memory for each would never be in the processor's cache.
/// </summary>
internal static class KernelRowPool
{
    private const int LongestRow = 2048;

    // Spare rows are kept by their length in panels.
    [ThreadStatic]
    private static Stack<float[]>?[]? spareRows;

    /// <param name="length">A whole number of panels.</param>
    /// <returns>A row that may still hold an earlier matrix's values.</returns>
    public static float[] Rent(int length)
    {
        if (length <= LongestRow && SpareRowsOf(length).TryPop(out float[]? row))
        {
            return row;
        }

        return new float[length];
    }

    /// <returns>False if no more rows of this length are wanted. The pool keeps up to half a matrix.</returns>
    public static bool TryReturn(float[] row)
    {
        if (row.Length > LongestRow)
        {
            return false;
        }

        var spare = SpareRowsOf(row.Length);
        if (spare.Count >= row.Length / 2)
        {
            return false;
        }

        spare.Push(row);
        return true;
    }

    private static Stack<float[]> SpareRowsOf(int length)
    {
        spareRows ??= new Stack<float[]>?[(LongestRow / Panel.Width) + 1];
        return spareRows[length / Panel.Width] ??= [];
    }
}
