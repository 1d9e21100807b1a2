namespace SidecarRs.Methods.Samples;

public static class Stratification
{
    /// <summary>Lists the rows of each stratum, in ascending order.</summary>
    public static int[][] RowsByStratum(int[] strata, int stratumCount)
    {
        var rows = Enumerable.Range(0, strata.Length).ToLookup(row => strata[row]);
        return [.. Enumerable.Range(0, stratumCount).Select(stratum => rows[stratum].ToArray())];
    }
}
