namespace SidecarRs.Methods.Change;

/// <summary>
/// Takes back changes between two class maps that cannot be, or are too small: the pixel keeps its earlier class. A
/// transition is numbered earlier class · classes + later class.
/// </summary>
/// <param name="impossible">There is one value for each transition.</param>
/// <param name="smallestPatch">This counts changed pixels that touch by side or corner, whatever their transitions.</param>
public sealed class ChangeFilter(int classes, bool[] impossible, int smallestPatch)
{
    /// <summary>A patch that is too small lies wholly within this distance of any of its pixels.</summary>
    public int Halo => smallestPatch - 1;

    /// <param name="padded">Transitions with a margin of <see cref="Halo"/>; negative where missing. It is overwritten.</param>
    /// <returns>The transitions without the margin, and how many of them were taken back for each reason.</returns>
    public (int[] Transitions, int RuledOut, int TooSmall) Apply(
        int[] padded,
        int width,
        int height,
        CancellationToken cancellation
    )
    {
        int stride = width + (2 * Halo);

        bool IsInner(int pixel)
        {
            var (row, column) = Math.DivRem(pixel, stride);
            return column >= Halo && column < Halo + width && row >= Halo && row < Halo + height;
        }

        int ruledOut = 0;
        bool[] unvisitedChange = new bool[padded.Length];
        for (int pixel = 0; pixel < padded.Length; pixel++)
        {
            int transition = padded[pixel];
            if (transition < 0 || transition == WithoutChange(transition))
            {
                continue;
            }

            if (impossible[transition])
            {
                padded[pixel] = WithoutChange(transition);
                ruledOut += IsInner(pixel) ? 1 : 0;
            }
            else
            {
                unvisitedChange[pixel] = true;
            }
        }

        if (smallestPatch <= 1)
        {
            return (padded, ruledOut, 0);
        }

        int tooSmall = 0;
        var patch = new List<int>();
        for (int seed = 0; seed < padded.Length; seed++)
        {
            if (!unvisitedChange[seed])
            {
                continue;
            }

            cancellation.ThrowIfCancellationRequested();
            FloodFill(seed, unvisitedChange, stride, patch);
            if (patch.Count < smallestPatch)
            {
                patch.ForEach(pixel => padded[pixel] = WithoutChange(padded[pixel]));
                tooSmall += patch.Count(IsInner);
            }
        }

        int[] inner = new int[width * height];
        for (int row = 0; row < height; row++)
        {
            Array.Copy(padded, ((row + Halo) * stride) + Halo, inner, row * width, width);
        }

        return (inner, ruledOut, tooSmall);
    }

    /// <summary>Fills the list with the seed's patch, and marks its pixels as visited.</summary>
    private static void FloodFill(int seed, bool[] unvisited, int stride, List<int> patch)
    {
        int lastRow = (unvisited.Length / stride) - 1;
        patch.Clear();
        patch.Add(seed);
        unvisited[seed] = false;
        for (int next = 0; next < patch.Count; next++)
        {
            var (row, column) = Math.DivRem(patch[next], stride);
            for (int y = Math.Max(0, row - 1); y <= Math.Min(lastRow, row + 1); y++)
            {
                for (int x = Math.Max(0, column - 1); x <= Math.Min(stride - 1, column + 1); x++)
                {
                    int pixel = (y * stride) + x;
                    if (unvisited[pixel])
                    {
                        unvisited[pixel] = false;
                        patch.Add(pixel);
                    }
                }
            }
        }
    }

    private int WithoutChange(int transition)
    {
        int earlier = transition / classes;
        return (earlier * classes) + earlier;
    }
}
