using System.Numerics.Tensors;
using SidecarRs.Methods.Statistics;

namespace SidecarRs.Methods.Hyperspectral;

/// <summary>
/// Finds the bands of a hyperspectral image that are not worth keeping. The rules are our own. Each method takes the
/// reasons found so far, one per band and null for a band that is kept, and adds its own.
/// </summary>
public static class BandScreening
{
    // In these ranges, in nanometres, water vapour lets almost no light through.
    private static readonly (double From, double To)[] WaterAbsorption = [(1350, 1440), (1800, 1950), (2480, 3000)];

    private static readonly int[] NeighbourOffsets = [-2, -1, 1, 2];

    /// <summary>Gives the reason to drop each band, or null to keep it.</summary>
    /// <param name="knownReasons">The analyst, the file or the sensor gives these.</param>
    /// <param name="keepDoubtful">Keeps overlapping, water-absorption and noisy bands.</param>
    public static string?[] ReasonsToDrop(
        ColumnSample sample,
        double?[] wavelengths,
        string?[] knownReasons,
        bool keepDoubtful,
        double leastSignalToNoise
    )
    {
        string?[] reasons = [.. knownReasons];
        DropConstant(reasons, sample);
        if (!keepDoubtful)
        {
            DropByWavelength(reasons, wavelengths);
            DropNoisy(reasons, sample, leastSignalToNoise);
        }

        return reasons;
    }

    /// <summary>The bands that have no reason against them, counted from 0.</summary>
    public static int[] KeptBands(string?[] reasons) =>
        [.. Enumerable.Range(0, reasons.Length).Where(band => reasons[band] is null)];

    private static void DropConstant(string?[] reasons, ColumnSample sample)
    {
        foreach (int band in KeptBands(reasons))
        {
            if (ColumnSample.IsConstant(sample.Bands[band]))
            {
                reasons[band] = "constant or missing everywhere";
            }
        }
    }

    private static void DropByWavelength(string?[] reasons, double?[] wavelengths)
    {
        double longestKept = 0;
        foreach (int band in KeptBands(reasons))
        {
            if (wavelengths[band] is not double wavelength)
            {
                continue;
            }

            if (wavelength <= longestKept)
            {
                reasons[band] = "overlaps the detector before it";
            }
            else if (WaterAbsorption.Any(range => wavelength >= range.From && wavelength <= range.To))
            {
                reasons[band] = "water absorption";
            }
            else
            {
                longestKept = wavelength;
            }
        }
    }

    /// <summary>A band's signal is the variance that it shares with a neighbouring band, and the rest is noise.</summary>
    private static void DropNoisy(string?[] reasons, ColumnSample sample, double leastSignalToNoise)
    {
        int[] candidates = KeptBands(reasons);
        if (candidates.Length <= 2 || sample.Rows < 2)
        {
            return;
        }

        for (int position = 0; position < candidates.Length; position++)
        {
            double signalShare = LargestSharedVariance(sample, candidates, position);
            double signalToNoise = signalShare / (1 - signalShare);
            if (signalToNoise < leastSignalToNoise)
            {
                reasons[candidates[position]] = $"noisy, with a signal-to-noise ratio of {signalToNoise:0.##}";
            }
        }
    }

    /// <summary>The highest r² between the band at a position among the candidates and its neighbours there.</summary>
    private static double LargestSharedVariance(ColumnSample sample, int[] candidates, int position)
    {
        float[] differences = DifferencesDownColumns(sample, candidates[position]);
        var squaredCorrelations = new List<double>();
        foreach (int offset in NeighbourOffsets)
        {
            int neighbour = position + offset;
            if (neighbour >= 0 && neighbour < candidates.Length)
            {
                var line = Line.Of(DifferencesDownColumns(sample, candidates[neighbour]), differences);
                squaredCorrelations.Add(Math.Pow(line.Correlation, 2));
            }
        }

        return squaredCorrelations.Max();
    }

    /// <summary>Each pixel less the one half the sample's height below it. A stripe's offset cancels in this.</summary>
    private static float[] DifferencesDownColumns(ColumnSample sample, int band)
    {
        float[] values = sample.Bands[band];
        int lag = sample.Rows / 2 * sample.Width;
        float[] differences = new float[values.Length - lag];
        TensorPrimitives.Subtract(values.AsSpan(0, differences.Length), values.AsSpan(lag), differences);
        return differences;
    }
}
