using SidecarRs.Geo.Grids;
using SidecarRs.Methods.Detection;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Tools.Detection;

/// <summary>A pixel's score, and the highest score within the tolerance.</summary>
internal readonly record struct ScoredPixel(double Ticket, int Column, int Row, float Score, float HighestAround);

/// <summary>A simple random sample of scored pixels: those with the highest tickets, which depend on their places alone.</summary>
internal sealed class ScoreSample(int size)
{
    private readonly PriorityQueue<ScoredPixel, double> kept = new();
    private double lowestTicket = -1;

    /// <summary>The sampled pixels are in the order of their places.</summary>
    public ScoredPixel[] Pixels =>
        [.. kept.UnorderedItems.Select(item => item.Element).OrderBy(pixel => (pixel.Row, pixel.Column))];

    /// <summary>Finds those of a tile's pixels that can still enter the sample. Any thread may ask.</summary>
    public ScoredPixel[] Candidates(List<int> pixels, Window padded, float[] scores, TolerantScores tolerant)
    {
        double toBeat = Volatile.Read(ref lowestTicket);
        var candidates = new List<ScoredPixel>();
        foreach (int pixel in pixels)
        {
            var (column, row) = padded.PixelAt(pixel);
            double ticket = SeededRandom.At(seed: 0, column, row);
            if (ticket > toBeat)
            {
                candidates.Add(new ScoredPixel(ticket, column, row, scores[pixel], tolerant.HighestAround(pixel)));
            }
        }

        return [.. candidates];
    }

    public void Offer(ScoredPixel[] candidates)
    {
        foreach (var pixel in candidates.Where(pixel => !float.IsNaN(pixel.HighestAround)))
        {
            kept.Enqueue(pixel, pixel.Ticket);
            if (kept.Count > size)
            {
                Volatile.Write(ref lowestTicket, kept.Dequeue().Ticket);
            }
        }
    }
}
