namespace SidecarRs.Geo.Objects;

/// <summary>The means of some values over each object, built up window by window.</summary>
public sealed class ObjectMeans(int count, int planes)
{
    /// <summary>The number of each object's pixels that have data.</summary>
    public int[] Pixels { get; } = new int[count];

    private float[] Means { get; } = new float[(long)count * planes];

    public ReadOnlySpan<float> this[int index] => Means.AsSpan(index * planes, planes);

    public void Add(ObjectSums part)
    {
        foreach (var (slot, index) in part.Objects.Index())
        {
            int before = Pixels[index];
            Pixels[index] += part.Counts[slot];
            for (int plane = 0; plane < planes; plane++)
            {
                ref float mean = ref Means[(index * planes) + plane];
                mean = (float)((((double)mean * before) + part.Sums[(slot * planes) + plane]) / Pixels[index]);
            }
        }
    }
}
