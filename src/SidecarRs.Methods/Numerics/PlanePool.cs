namespace SidecarRs.Methods.Numerics;

/// <summary>Large arrays that one thread uses again for tile after tile. They still hold earlier values.</summary>
public sealed class PlanePool
{
    private readonly List<float[]> inUse = [];
    private readonly Dictionary<int, Stack<float[]>> freeByLength = [];

    /// <summary>Frees every plane, and lets go of those whose length the next tile has no use for.</summary>
    public void BeginTile(params int[] neededLengths)
    {
        FreeFrom(0);
        foreach (int length in freeByLength.Keys.Except(neededLengths).ToArray())
        {
            freeByLength.Remove(length);
        }
    }

    public float[] Take(int length)
    {
        bool isAnyFree = freeByLength.TryGetValue(length, out var free) && free.Count > 0;
        float[] plane = isAnyFree ? free!.Pop() : new float[length];
        inUse.Add(plane);
        return plane;
    }

    /// <summary>The planes that are taken from now on are free again when the result is disposed of.</summary>
    public IDisposable Borrow() => new Loan(this, inUse.Count);

    private void FreeFrom(int first)
    {
        foreach (float[] plane in inUse[first..])
        {
            freeByLength.TryAdd(plane.Length, []);
            freeByLength[plane.Length].Push(plane);
        }

        inUse.RemoveRange(first, inUse.Count - first);
    }

    private sealed class Loan(PlanePool pool, int first) : IDisposable
    {
        public void Dispose() => pool.FreeFrom(first);
    }
}
