using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Legends;
using SidecarRs.Geo.Rasters;

namespace SidecarRs.Geo.ClassMaps;

/// <summary>Reads a class map's codes as labels. For one thread.</summary>
public sealed class ClassMapReader : IDisposable
{
    private readonly AlignedReader<double> reader;
    private readonly long[] ascendingCodes;

    internal ClassMapReader(AlignedReader<double> reader, Legend legend)
    {
        this.reader = reader;
        ascendingCodes = [.. legend.Classes.Select(entry => entry.Code)];
    }

    public int[] Read(Window window) => IndicesOf(reader.ReadFirstBand(window), ascendingCodes);

    /// <summary><see cref="Legend.NoLabel"/> for a code that is missing or not listed.</summary>
    internal static int[] IndicesOf(double[] codes, long[] ascendingCodes)
    {
        int[] labels = new int[codes.Length];
        for (int i = 0; i < codes.Length; i++)
        {
            if (double.IsNaN(codes[i]))
            {
                labels[i] = Legend.NoLabel;
            }
            else if (i > 0 && codes[i] == codes[i - 1])
            {
                // Neighbours mostly share a class, which saves the search.
                labels[i] = labels[i - 1];
            }
            else
            {
                labels[i] = Math.Max(Legend.NoLabel, Array.BinarySearch(ascendingCodes, (long)codes[i]));
            }
        }

        return labels;
    }

    public void Dispose() => reader.Dispose();

    internal bool IsBeyond(Window window) => reader.IsBeyond(window);
}
