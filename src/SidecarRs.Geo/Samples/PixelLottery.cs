using SidecarRs.Methods.Numerics;

namespace SidecarRs.Geo.Samples;

/// <summary>
/// A simple random sample of the pixels offered: those with the highest random numbers. A pixel's number depends
/// only on its place and the seed, so the order of the offers plays no part.
/// </summary>
public sealed class PixelLottery(int size, int seed)
{
    private readonly PriorityQueue<(int Column, int Row), double> kept = new();

    public int Count => kept.Count;

    /// <summary>The drawn pixels, by column and then by row.</summary>
    public IEnumerable<(int Column, int Row)> Drawn => kept.UnorderedItems.Select(item => item.Element).Order();

    public void Offer(int column, int row) => Keep(column, row, SeededRandom.At(seed, column, row));

    /// <summary>Offers a pixel whose chance goes with its area (Efraimidis and Spirakis 2006). All offers must be of this kind.</summary>
    public void Offer(int column, int row, double area) =>
        Keep(column, row, Math.Log(SeededRandom.At(seed, column, row)) / area);

    private void Keep(int column, int row, double priority)
    {
        if (kept.Count < size)
        {
            kept.Enqueue((column, row), priority);
        }
        else
        {
            kept.EnqueueDequeue((column, row), priority);
        }
    }
}
