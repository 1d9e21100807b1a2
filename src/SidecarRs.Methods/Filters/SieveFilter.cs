using System.Runtime.CompilerServices;

namespace SidecarRs.Methods.Filters;

/// <summary>
/// Gives each patch below a size the class with which it shares the longest border, the smallest first. It works on a
/// band of rows, in place. Patches that reach an open end of the band go on beyond it, and are left as they are.
/// </summary>
/// <param name="labels">These stand row by row, and are negative where missing.</param>
/// <param name="fewest">The pixels that a patch needs to stay.</param>
public sealed class SieveFilter(short[] labels, int width, int height, int fewest, bool joinsCorners)
{
    private static readonly (int X, int Y)[] Steps =
    [
        (1, 0),
        (-1, 0),
        (0, 1),
        (0, -1),
        (1, 1),
        (-1, 1),
        (1, -1),
        (-1, -1),
    ];

    private readonly State[] states = new State[width * height];
    private readonly List<int> patch = [];
    private readonly Dictionary<short, int> borders = [];
    private readonly int neighbours = joinsCorners ? 8 : 4;

    private enum State : byte
    {
        Unseen,
        Small,
        InPatch,
        Stays,
    }

    public bool IsOpenAtTop { get; init; }

    public bool IsOpenAtBottom { get; init; }

    /// <summary>The first pixels of small patches that have only missing pixels around them, and so remain.</summary>
    public List<int> Islands { get; } = [];

    public void Run(CancellationToken cancellation)
    {
        var waiting = new PriorityQueue<int, (int Size, int Pixel)>();
        for (int pixel = 0; pixel < states.Length; pixel++)
        {
            if (states[pixel] == State.Unseen && labels[pixel] >= 0 && FindSmall(pixel))
            {
                cancellation.ThrowIfCancellationRequested();
                waiting.Enqueue(pixel, (patch.Count, pixel));
            }
        }

        while (waiting.TryDequeue(out int pixel, out var known))
        {
            cancellation.ThrowIfCancellationRequested();
            if (states[pixel] == State.Stays || !FindSmall(pixel))
            {
                continue;
            }

            if (patch.Count > known.Size)
            {
                // Others have joined it meanwhile.
                waiting.Enqueue(pixel, (patch.Count, pixel));
            }
            else if (CommonestNeighbour() is short label)
            {
                patch.ForEach(member => labels[member] = label);
            }
            else
            {
                Islands.Add(patch.Min());
                patch.ForEach(member => states[member] = State.Stays);
            }
        }
    }

    /// <summary>Collects the patch of a pixel, as far as is needed to tell whether it is small.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool FindSmall(int start)
    {
        patch.Clear();
        patch.Add(start);
        states[start] = State.InPatch;
        bool stays = false;
        for (int next = 0; next < patch.Count && !stays; next++)
        {
            var (row, column) = Math.DivRem(patch[next], width);
            stays = (row == 0 && IsOpenAtTop) || (row == height - 1 && IsOpenAtBottom);
            for (int step = 0; step < neighbours; step++)
            {
                int other = NeighbourOf(column, row, step);
                if (other < 0 || labels[other] != labels[start] || states[other] == State.InPatch)
                {
                    continue;
                }

                stays |= states[other] == State.Stays;
                states[other] = State.InPatch;
                patch.Add(other);
            }

            stays |= patch.Count >= fewest;
        }

        foreach (int member in patch)
        {
            states[member] = stays ? State.Stays : State.Small;
        }

        return !stays;
    }

    /// <summary>Finds the class with the longest border, or the lowest of equals. It gives null if the patch touches none.</summary>
    private short? CommonestNeighbour()
    {
        const int SideLength = 16;

        borders.Clear();
        foreach (int member in patch)
        {
            var (row, column) = Math.DivRem(member, width);
            for (int step = 0; step < neighbours; step++)
            {
                int other = NeighbourOf(column, row, step);
                if (other >= 0 && labels[other] >= 0 && labels[other] != labels[member])
                {
                    // A corner counts for little beside a side.
                    borders[labels[other]] = borders.GetValueOrDefault(labels[other]) + (step < 4 ? SideLength : 1);
                }
            }
        }

        return borders.Count == 0 ? null : borders.MaxBy(border => (border.Value, -border.Key)).Key;
    }

    /// <summary>Gives a neighbour's index, which is negative beyond the band.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int NeighbourOf(int column, int row, int step)
    {
        var (x, y) = (column + Steps[step].X, row + Steps[step].Y);
        return (uint)x < (uint)width && (uint)y < (uint)height ? (y * width) + x : -1;
    }
}
