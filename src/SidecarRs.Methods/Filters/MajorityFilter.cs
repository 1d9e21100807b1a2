namespace SidecarRs.Methods.Filters;

/// <summary>
/// Smooths a class map: each pixel gets the commonest class of its window. In a tie it keeps its own class if that is
/// among the commonest, and otherwise takes the first.
/// </summary>
public static class MajorityFilter
{
    public const int LargestSize = 99;

    /// <param name="padded">
    /// Labels with a margin of size / 2 on every side. Missing pixels are −1: they neither vote nor change.
    /// </param>
    /// <param name="size">The window's side, in pixels; odd.</param>
    public static void Apply(
        int[] padded,
        int width,
        int height,
        int size,
        int classCount,
        int[] output,
        CancellationToken cancellation
    )
    {
        int stride = width + size - 1;
        int cornerToCentre = size / 2 * (stride + 1);

        // A label's votes are at label + 1, so that missing pixels have a counter too and need no branch.
        int[] votes = new int[classCount + 1];
        void CountColumn(int top, int change)
        {
            for (int row = 0; row < size; row++)
            {
                votes[padded[top + (row * stride)] + 1] += change;
            }
        }

        // The window slides along each row: a column enters on the right, and one leaves on the left.
        for (int y = 0; y < height; y++)
        {
            cancellation.ThrowIfCancellationRequested();
            Array.Clear(votes);
            for (int x = 0; x < size - 1; x++)
            {
                CountColumn((y * stride) + x, 1);
            }

            for (int x = 0; x < width; x++)
            {
                int corner = (y * stride) + x;
                CountColumn(corner + size - 1, 1);

                // Most pixels' own class has half of the votes, and then no other need be looked at.
                int winner = padded[corner + cornerToCentre];
                int voters = (size * size) - votes[0];
                if (winner >= 0 && 2 * votes[winner + 1] < voters)
                {
                    for (int label = 0; label < classCount; label++)
                    {
                        winner = votes[label + 1] > votes[winner + 1] ? label : winner;
                    }
                }

                output[(y * width) + x] = winner;
                CountColumn(corner, -1);
            }
        }
    }
}
