using System.Numerics.Tensors;

namespace SidecarRs.Methods.Textures;

/// <summary>
/// A window that is cut short has fewer pairs, and so a lower entropy and a higher second moment than the same ground has
/// elsewhere. A mirrored image has the same fault. So a pixel at the rim takes the nearest whole window that holds it.
/// </summary>
internal static class WholeWindows
{
    private const int NoRow = int.MaxValue;

    /// <summary>Lists the pixels whose windows are cut short, each with the centre of the window that it takes instead.</summary>
    public static List<(int Pixel, int Centre)> Moves(float[] values, int width, int radius)
    {
        var moves = new List<(int, int)>();
        if (!TensorPrimitives.IsNaNAny<float>(values))
        {
            return moves;
        }

        bool[] isWhole = FindWhole(values, width, radius);
        int height = values.Length / width;
        int?[] nearestRows = new int?[width];
        for (int y = 2 * radius; y < height - (2 * radius); y++)
        {
            Array.Clear(nearestRows);
            for (int x = 2 * radius; x < width - (2 * radius); x++)
            {
                int pixel = (y * width) + x;
                if (isWhole[pixel] || float.IsNaN(values[pixel]))
                {
                    continue;
                }

                var (centre, least) = (pixel, int.MaxValue);
                for (int across = -radius; across <= radius; across++)
                {
                    int down = nearestRows[x + across] ??= NearestRow(isWhole, pixel + across, width, radius);
                    if (down != NoRow && (across * across) + (down * down) < least)
                    {
                        least = (across * across) + (down * down);
                        centre = pixel + (down * width) + across;
                    }
                }

                moves.Add((pixel, centre));
            }
        }

        return moves;
    }

    /// <summary>Counts the rows to the nearest whole window in a pixel's column.</summary>
    private static int NearestRow(bool[] isWhole, int pixel, int width, int radius)
    {
        for (int rows = 0; rows <= radius; rows++)
        {
            if (isWhole[pixel - (rows * width)])
            {
                return -rows;
            }

            if (isWhole[pixel + (rows * width)])
            {
                return rows;
            }
        }

        return NoRow;
    }

    /// <summary>Tells for each pixel whether the window around it has no missing value.</summary>
    private static bool[] FindWhole(float[] values, int width, int radius)
    {
        int size = (2 * radius) + 1;
        bool[] isWhole = new bool[values.Length];

        // For each column, so many rows in succession have had a whole row of a window that ends there.
        int[] wholeRows = new int[width];
        for (int start = 0; start < values.Length; start += width)
        {
            int known = 0;
            for (int x = 0; x < width; x++)
            {
                known = float.IsNaN(values[start + x]) ? 0 : known + 1;
                wholeRows[x] = known >= size ? wholeRows[x] + 1 : 0;
                if (wholeRows[x] >= size)
                {
                    isWhole[start + x - (radius * width) - radius] = true;
                }
            }
        }

        return isWhole;
    }
}
