using System.Numerics.Tensors;
using SidecarRs.Methods.Numerics;

namespace SidecarRs.Methods.Hyperspectral;

/// <summary>
/// Spectral smile: in a push-broom sensor, the bands' wavelengths shift from the middle column towards the edges. This
/// resamples each column's spectra to the wavelengths of the middle column. <see cref="SmileFit"/> measures the shifts.
/// </summary>
internal sealed class Smile
{
    private const int Radius = SpectralShiftKernel.Radius;

    private readonly int[][] runs;
    private readonly int[] detectorOfBand;
    private readonly double[][] shifts;

    // These are stored by detector, place in the kernel and column, so that a whole row is resampled at once.
    private readonly float[][][] kernels;

    /// <param name="runs">These are runs of evenly spaced bands. One that is too short for the kernel is left as it is.</param>
    /// <param name="detectorOfBand">Detectors are counted from 0.</param>
    /// <param name="shifts">There is one for each detector and column, in bands.</param>
    public Smile(int[][] runs, int[] detectorOfBand, double[][] shifts)
    {
        this.runs = Array.FindAll(runs, run => run.Length > Radius);
        this.detectorOfBand = detectorOfBand;
        this.shifts = shifts;
        kernels = Array.ConvertAll(shifts, KernelsFor);
    }

    /// <summary>Gives the largest shift in bands, with its sign. It is 0 for a band that is left as it is.</summary>
    public double LargestShift(int band)
    {
        bool isCorrected = runs.Any(run => run.Contains(band));
        return isCorrected ? shifts[detectorOfBand[band]].MaxBy(Math.Abs) : 0;
    }

    /// <summary>Corrects the rows in place.</summary>
    public void Correct(ColumnSample rows)
    {
        foreach (int[] run in runs)
        {
            int firstBand = run[0];
            if (LargestShift(firstBand) != 0)
            {
                Resample(rows.Bands.Gather(run), rows.Width, kernels[detectorOfBand[firstBand]]);
            }
        }
    }

    private static float[][] KernelsFor(double[] shiftOfColumn)
    {
        double[][] byColumn = Array.ConvertAll(shiftOfColumn, SpectralShiftKernel.Undoing);
        float[][] byPlace = new float[SpectralShiftKernel.Length][];
        for (int place = 0; place < byPlace.Length; place++)
        {
            byPlace[place] = Array.ConvertAll(byColumn, kernel => (float)kernel[place]);
        }

        return byPlace;
    }

    /// <summary>A value stays as it is if a band within the kernel is missing.</summary>
    private static void Resample(float[][] bands, int width, float[][] kernel)
    {
        float[][] padded = PaddedCopy(bands);
        float[] resampled = new float[width];
        for (int band = 0; band < bands.Length; band++)
        {
            float[] values = bands[band];
            for (int rowStart = 0; rowStart < values.Length; rowStart += width)
            {
                Array.Clear(resampled);
                for (int place = 0; place < kernel.Length; place++)
                {
                    var neighbourRow = padded[band + place].AsSpan(rowStart, width);
                    TensorPrimitives.MultiplyAdd(neighbourRow, kernel[place], resampled, resampled);
                }

                for (int column = 0; column < resampled.Length; column++)
                {
                    if (!float.IsNaN(resampled[column]))
                    {
                        values[rowStart + column] = resampled[column];
                    }
                }
            }
        }
    }

    /// <summary>Adds bands at both ends by mirroring the spectrum through its end, as a natural spline is.</summary>
    private static float[][] PaddedCopy(float[][] bands)
    {
        int last = bands.Length - 1;
        float[][] padded = new float[bands.Length + (2 * Radius)][];
        for (int band = 0; band <= last; band++)
        {
            padded[Radius + band] = [.. bands[band]];
        }

        for (int distance = 1; distance <= Radius; distance++)
        {
            padded[Radius - distance] = Mirrored(bands[distance], through: bands[0]);
            padded[Radius + last + distance] = Mirrored(bands[last - distance], through: bands[last]);
        }

        return padded;
    }

    private static float[] Mirrored(float[] values, float[] through) =>
        [.. through.Zip(values, (end, value) => (2 * end) - value)];
}
