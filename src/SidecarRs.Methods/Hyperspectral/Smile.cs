using System.Numerics.Tensors;
using MathNet.Numerics.Interpolation;
using MathNet.Numerics.LinearAlgebra;

namespace SidecarRs.Methods.Hyperspectral;

/// <summary>The shift of the bands' wavelengths across the columns, as a parabola for each detector that is zero in the middle column.</summary>
public sealed class Smile
{
    // In bands. Less than this is within what the scene itself makes of the measure.
    private const double Negligible = 0.02;
    private const int Rounds = 3;

    private readonly int[][] stretches;
    private readonly double[][] shifts;

    /// <param name="stretches">Runs of evenly spaced bands.</param>
    /// <param name="detectorOf">Of each band, counted from 0.</param>
    public Smile(ColumnSample sample, int[][] stretches, int[] detectorOf, Job job)
    {
        this.stretches = [.. stretches.Where(bands => bands.Length >= 4)];
        var model = new ColumnModel(sample, job);
        double Across(int column) => ((2.0 * column) + 1 - sample.Width) / sample.Width;
        var parabola = Matrix<double>.Build.Dense(model.Columns.Length, 3, (row, power) => Math.Pow(Across(model.Columns[row]), power)).PseudoInverse();

        // A shift adds the mean spectrum's slope, whose sharp features no land cover has.
        var slopes = Matrix<double>.Build.Dense(detectorOf.Length, detectorOf.Max() + 1);
        foreach (int[] bands in this.stretches)
        {
            var spline = Spline([.. bands.Select(band => model.Mean[band])]);
            Array.ForEach(bands, band => slopes[band, detectorOf[band]] = spline.Differentiate(band - bands[0]));
        }

        var weighted = model.BroadCovariance.Solve(slopes);
        var estimator = weighted * slopes.TransposeThisAndMultiply(weighted).PseudoInverse();
        shifts = [.. detectorOf.Select(_ => new double[sample.Width])];
        for (int round = 0; round < Rounds; round++)
        {
            var terms = parabola * Matrix<double>.Build.DenseOfRowArrays(model.Columns.Select(column => Unshifted(model.Means[column]!, column))) * estimator;
            foreach (var (band, detector) in detectorOf.Index())
            {
                shifts[band] = [.. shifts[band].Select((shift, column) => Math.Clamp(shift + (terms[1, detector] * Across(column)) + (terms[2, detector] * Math.Pow(Across(column), 2)), -1, 1))];
            }
        }

        Array.ForEach([.. shifts.Where((own, band) => !(own.Max(Math.Abs) >= Negligible) || !this.stretches.Any(bands => bands.Contains(band)))], own => Array.Clear(own));
    }

    /// <summary>In bands.</summary>
    public double Largest(int band) => shifts[band].MaxBy(Math.Abs);

    public void Apply(ColumnSample rows, CancellationToken cancellation)
    {
        for (int pixel = 0; pixel < rows.Bands[0].Length && (pixel > 0 || shifts.Any(own => own.Any(shift => shift != 0))); pixel++)
        {
            cancellation.ThrowIfCancellationRequested();
            foreach (var (band, value) in Unshifted(Array.ConvertAll(rows.Bands, values => (double)values[pixel]), pixel % rows.Width).Index())
            {
                rows.Bands[band][pixel] = (float)value;
            }
        }
    }

    private static CubicSpline Spline(double[] values) => CubicSpline.InterpolateNaturalSorted([.. values.Select((_, band) => (double)band)], values);

    private double[] Unshifted(double[] spectrum, int column)
    {
        double[] result = [.. spectrum];
        foreach (int[] bands in stretches.Where(bands => shifts[bands[0]][column] != 0))
        {
            double[] own = spectrum.Gather(bands);
            var spline = TensorPrimitives.IsNaNAny<double>(own) ? null : Spline(own);
            Array.ForEach(bands, band => result[band] = spline?.Interpolate(band - bands[0] - shifts[band][column]) ?? result[band]);
        }

        return result;
    }
}
