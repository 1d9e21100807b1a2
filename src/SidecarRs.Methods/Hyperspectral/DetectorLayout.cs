namespace SidecarRs.Methods.Hyperspectral;

/// <summary>Reads from the bands' wavelengths how they lie on a sensor's detectors.</summary>
public static class DetectorLayout
{
    // A step to the next band that is so many times the step before it is a gap in the spectrum.
    private const double GapRatio = 2;

    /// <summary>
    /// Detectors overlap, so the second begins where the wavelengths turn back. If they never do, all bands are on the
    /// first.
    /// </summary>
    public static int BandsOnFirstDetector(double?[] wavelengths)
    {
        for (int band = 1; band < wavelengths.Length; band++)
        {
            if (wavelengths[band] <= wavelengths[band - 1])
            {
                return band;
            }
        }

        return wavelengths.Length;
    }

    /// <summary>The runs of evenly spaced bands on one detector, along which a spectrum can be interpolated.</summary>
    /// <param name="positionsInFile">This is the position of each band, so that dropped bands show as gaps.</param>
    /// <param name="join">The second detector's first band.</param>
    internal static int[][] EvenlySpacedRuns(int[] positionsInFile, double?[] wavelengths, int join)
    {
        var runs = new List<int[]>();
        int start = 0;
        for (int band = 1; band <= positionsInFile.Length; band++)
        {
            bool endsRun =
                band == positionsInFile.Length
                || band == join
                || positionsInFile[band] != positionsInFile[band - 1] + 1
                || BreaksSpacing(wavelengths, band);
            if (endsRun)
            {
                runs.Add([.. Enumerable.Range(start, band - start)]);
                start = band;
            }
        }

        return [.. runs];
    }

    /// <summary>Tells whether a band breaks the even spacing. It is false if the wavelengths are not known.</summary>
    private static bool BreaksSpacing(double?[] wavelengths, int band)
    {
        double? step = wavelengths[band] - wavelengths[band - 1];
        double? stepBefore = band >= 2 ? wavelengths[band - 1] - wavelengths[band - 2] : null;
        bool turnsBack = step <= 0;
        bool jumps = stepBefore > 0 && step > GapRatio * stepBefore;
        return turnsBack || jumps;
    }
}
