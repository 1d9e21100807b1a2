namespace SidecarRs.Methods.Splits;

/// <summary>
/// Labels whose classes interlock pixel by pixel, as a town's do at 30 m. A class then forms webs rather than patches.
/// Holding out a web while the pixels in its meshes train would teach the model that the class is absent there, and
/// would understate the accuracy. So a mosaic is split by regions, with all their classes.
/// </summary>
public static class Mosaic
{
    // Square patches of 7 or 8 pixels a side have so many borders.
    private const double MostBordersOfPatches = 0.2;
    private const int FewestPairs = 100;

    private static readonly (int Across, int Down)[] Neighbours = [(1, 0), (-1, 1), (0, 1), (1, 1)];

    /// <summary>Goes by the share of adjacent samples that differ in class, which thinning does not change.</summary>
    public static bool IsFormedBy((int Column, int Row)[] pixels, int[] labels)
    {
        var labelAt = new Dictionary<(int Column, int Row), int>(pixels.Length);
        foreach (var (pixel, label) in pixels.Zip(labels))
        {
            labelAt[pixel] = label;
        }

        long pairs = 0;
        long borders = 0;
        foreach (var ((column, row), label) in labelAt)
        {
            foreach (var (across, down) in Neighbours)
            {
                if (labelAt.TryGetValue((column + across, row + down), out int other))
                {
                    pairs++;
                    borders += other == label ? 0 : 1;
                }
            }
        }

        return pairs >= FewestPairs && borders > MostBordersOfPatches * pairs;
    }
}
