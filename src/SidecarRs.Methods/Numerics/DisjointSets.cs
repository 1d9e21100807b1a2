namespace SidecarRs.Methods.Numerics;

/// <summary>Union-find with path halving.</summary>
public sealed class DisjointSets(int count)
{
    private readonly int[] parents = [.. Enumerable.Range(0, count)];

    public int Find(int item)
    {
        while (parents[item] != item)
        {
            parents[item] = parents[parents[item]];
            item = parents[item];
        }

        return item;
    }

    /// <summary>The second's root stands for both.</summary>
    public void Join(int first, int second) => parents[Find(first)] = Find(second);
}
