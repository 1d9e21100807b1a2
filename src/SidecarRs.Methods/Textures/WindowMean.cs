using System.Numerics.Tensors;

namespace SidecarRs.Methods.Textures;

/// <summary>Averages, in each pixel's window, terms that are made of several pixels. A term counts if all of them lie in the window.</summary>
internal sealed class WindowMean
{
    private readonly int width;
    private readonly int radius;
    private readonly int start;
    private readonly float[] sums;
    private readonly float[] counts;

    public WindowMean(int pixels, int width, int size)
    {
        this.width = width;
        radius = size / 2;
        start = (radius * width) + radius;
        sums = new float[pixels - (2 * start)];
        counts = new float[sums.Length];
    }

    /// <param name="terms">Each stands at its first pixel. The missing ones are overwritten.</param>
    /// <param name="reach">This leads from a term's first pixel to its last.</param>
    public void Add(float[] terms, (int Across, int Down) reach, CancellationToken cancellation)
    {
        float[] present = Array.ConvertAll(terms, term => float.IsNaN(term) ? 0f : 1f);
        WindowFilters.ZeroMissing(terms);
        for (int y = -radius + Math.Max(0, -reach.Down); y <= radius - Math.Max(0, reach.Down); y++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int x = -radius; x <= radius - reach.Across; x++)
            {
                int shifted = start + (y * width) + x;
                TensorPrimitives.Add(sums, terms.AsSpan(shifted, sums.Length), sums);
                TensorPrimitives.Add(counts, present.AsSpan(shifted, sums.Length), counts);
            }
        }
    }

    /// <summary>The mean is missing where the pixel's own value is.</summary>
    public void Write(float[] values, float[] result)
    {
        for (int i = 0; i < sums.Length; i++)
        {
            result[start + i] = float.IsNaN(values[start + i]) ? float.NaN : sums[i] / counts[i];
        }
    }
}
