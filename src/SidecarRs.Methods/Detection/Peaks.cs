namespace SidecarRs.Methods.Detection;

/// <summary>A pixel whose score is higher than its eight neighbours'.</summary>
public readonly record struct Peak(float Score, int Column, int Row);

/// <summary>Keeps the highest of the peaks that it is offered. Of equal ones, the first in reading order wins.</summary>
public sealed class Peaks(int most)
{
    private readonly PriorityQueue<Peak, (float Score, int Up, int Left)> lowestFirst = new();

    public long Offered { get; private set; }

    public IEnumerable<Peak> HighestFirst =>
        lowestFirst.UnorderedItems.OrderByDescending(item => item.Priority).Select(item => item.Element);

    /// <summary>The peaks of one tile that reach a threshold.</summary>
    /// <param name="padded">The tile's scores, with a margin of one pixel.</param>
    /// <param name="left">With <paramref name="top"/>, this says where the tile begins in the image.</param>
    public static List<Peak> Find(float[] padded, int left, int top, int width, double threshold)
    {
        int stride = width + 2;
        int height = (padded.Length / stride) - 2;
        var peaks = new List<Peak>();
        for (int row = 0; row < height; row++)
        {
            for (int column = 0; column < width; column++)
            {
                int pixel = ((row + 1) * stride) + column + 1;
                if (padded[pixel] >= threshold && IsPeak(padded, pixel, stride))
                {
                    peaks.Add(new Peak(padded[pixel], left + column, top + row));
                }
            }
        }

        return peaks;
    }

    public void Offer(Peak peak)
    {
        Offered++;
        lowestFirst.Enqueue(peak, (peak.Score, -peak.Row, -peak.Column));
        if (lowestFirst.Count > most)
        {
            lowestFirst.Dequeue();
        }
    }

    /// <summary>Of equal neighbours only the first is a peak. A missing neighbour beats nothing.</summary>
    private static bool IsPeak(float[] scores, int pixel, int stride)
    {
        ReadOnlySpan<int> toNeighbours = [1, stride - 1, stride, stride + 1];
        foreach (int step in toNeighbours)
        {
            if (scores[pixel - step] >= scores[pixel] || scores[pixel + step] > scores[pixel])
            {
                return false;
            }
        }

        return true;
    }
}
