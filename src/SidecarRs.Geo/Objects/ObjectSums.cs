using System.Runtime.CompilerServices;

namespace SidecarRs.Geo.Objects;

/// <summary>For each object in one window, holds how many of its pixels have data, and the sums of some values over those.</summary>
/// <param name="Sums">Object after object, with one sum per plane.</param>
public sealed record ObjectSums(int[] Objects, int[] Counts, double[] Sums)
{
    /// <param name="objects">This gives each pixel's object. It is negative for a pixel that does not count.</param>
    /// <param name="planes">A pixel that is missing in one is missing in all.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ObjectSums Of(int[] objects, float[][] planes)
    {
        var slotOfObject = new OrderedDictionary<int, int>();
        int[] slots = new int[objects.Length];
        var (last, lastSlot) = (ObjectLayer.NoObject, 0);
        for (int pixel = 0; pixel < objects.Length; pixel++)
        {
            if (objects[pixel] < 0 || !HasData(planes, pixel))
            {
                continue;
            }

            if (objects[pixel] != last)
            {
                last = objects[pixel];
                slotOfObject.TryAdd(last, slotOfObject.Count + 1);
                lastSlot = slotOfObject[last];
            }

            slots[pixel] = lastSlot;
        }

        // Slot 0 takes the pixels that do not count.
        int[] counts = new int[slotOfObject.Count + 1];
        double[] sums = new double[counts.Length * planes.Length];
        for (int pixel = 0; pixel < slots.Length; pixel++)
        {
            counts[slots[pixel]]++;
            for (int plane = 0; plane < planes.Length; plane++)
            {
                sums[(slots[pixel] * planes.Length) + plane] += planes[plane][pixel];
            }
        }

        return new ObjectSums([.. slotOfObject.Keys], counts[1..], sums[planes.Length..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool HasData(float[][] planes, int pixel)
    {
        float sum = 0;
        foreach (float[] plane in planes)
        {
            sum += plane[pixel];
        }

        return !float.IsNaN(sum);
    }
}
