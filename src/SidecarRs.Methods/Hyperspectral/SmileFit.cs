using MathNet.Numerics.LinearAlgebra;

namespace SidecarRs.Methods.Hyperspectral;

/// <summary>
/// Measures smile from the image itself. The method is our own. Each detector's shift is a parabola a·x + b·x², with x
/// from −1 at the left edge to 1 at the right. The coefficients are those whose correction makes the columns' mean
/// spectra most alike, by generalised least squares. A shift adds the spectrum's slope, whose sharp features no land
/// cover has, so weighting by the scene's own covariance keeps land cover from passing for smile.
/// </summary>
internal sealed class SmileFit
{
    // a and b.
    private const int CoefficientsPerDetector = 2;

    private const int MostIterations = 8;

    // The rest are in bands. A smaller smile than this is within what the scene itself makes of the measure.
    private const double NegligibleShift = 0.02;
    private const double LargestShift = 1;
    private const double FiniteDifference = 0.01;
    private const double ConvergedStep = FiniteDifference / 10;

    private readonly ColumnModel model;
    private readonly int[][] runs;
    private readonly int[] detectorOfBand;
    private readonly Job job;

    // The inverse covariance of the residuals' bands.
    private readonly Matrix<double> precision;

    private SmileFit(ColumnModel model, int[][] runs, int[] detectorOfBand, Job job)
    {
        this.model = model;
        this.runs = runs;
        this.detectorOfBand = detectorOfBand;
        this.job = job;
        precision = model.BroadPatternCovariance().Inverse();
    }

    private int Width => model.Statistics.Means.Length;

    private int BandCount => detectorOfBand.Length;

    /// <param name="runs">These are runs of evenly spaced bands.</param>
    /// <param name="detectorOfBand">Detectors are counted from 0.</param>
    public static Smile Measure(ColumnSample sample, int[][] runs, int[] detectorOfBand, Job job)
    {
        var fit = new SmileFit(ColumnModel.Fit(sample, job), runs, detectorOfBand, job);
        return fit.SmileOf(fit.FitCoefficients(), NegligibleShift);
    }

    /// <summary>Fits the coefficients by Gauss-Newton iteration, starting from no smile.</summary>
    private Vector<double> FitCoefficients()
    {
        int detectorCount = detectorOfBand.Max() + 1;
        var coefficients = Vector<double>.Build.Dense(CoefficientsPerDetector * detectorCount);
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            var step = GaussNewtonStep(coefficients);
            coefficients -= step;
            bool isStillMoving = step.AbsoluteMaximum() > ConvergedStep;
            if (!isStillMoving)
            {
                break;
            }
        }

        return coefficients;
    }

    /// <summary>(JᵀPJ)⁺ JᵀPr, for the residuals r, their derivatives J and the precision P.</summary>
    private Vector<double> GaussNewtonStep(Vector<double> coefficients)
    {
        int count = coefficients.Count;
        var residuals = Residuals(coefficients);
        var derivatives = new Matrix<double>[count];
        for (int i = 0; i < count; i++)
        {
            var nudged = coefficients.Clone();
            nudged[i] += FiniteDifference;
            derivatives[i] = (Residuals(nudged) - residuals) / FiniteDifference;
        }

        var normalMatrix = Matrix<double>.Build.Dense(count, count);
        var gradient = Vector<double>.Build.Dense(count);
        for (int i = 0; i < count; i++)
        {
            var weighted = derivatives[i] * precision;
            gradient[i] = SumOfProducts(weighted, residuals);
            for (int j = 0; j < count; j++)
            {
                normalMatrix[i, j] = SumOfProducts(weighted, derivatives[j]);
            }
        }

        // The matrix is singular if a detector has no run of bands that is long enough to correct.
        return normalMatrix.PseudoInverse() * gradient;
    }

    /// <summary>A row for each measured column: its mean spectrum without this smile, less that of them all.</summary>
    private Matrix<double> Residuals(Vector<double> coefficients)
    {
        job.ThrowIfCancelled();
        var means = MeanSpectraAsRow();
        SmileOf(coefficients, negligibleShift: 0).Correct(means);

        int[] columns = model.MeasuredColumns;
        var residuals = Matrix<double>.Build.Dense(columns.Length, BandCount);
        for (int band = 0; band < BandCount; band++)
        {
            float[] meanOfColumn = means.Bands[band];
            double overallMean = columns.Average(column => (double)meanOfColumn[column]);
            foreach (var (row, column) in columns.Index())
            {
                residuals[row, band] = meanOfColumn[column] - overallMean;
            }
        }

        return residuals;
    }

    /// <summary>An image of one row, whose pixels are the columns' mean spectra; 0 in a column without one.</summary>
    private ColumnSample MeanSpectraAsRow()
    {
        float[][] bands = new float[BandCount][];
        for (int band = 0; band < BandCount; band++)
        {
            bands[band] = Array.ConvertAll(model.Statistics.Means, spectrum => (float)(spectrum?[band] ?? 0));
        }

        return new ColumnSample(bands, Width);
    }

    /// <param name="negligibleShift">A detector whose shifts all stay below it is left as it is.</param>
    private Smile SmileOf(Vector<double> coefficients, double negligibleShift)
    {
        var shiftsByDetector = new List<double[]>();
        foreach (double[] parabola in coefficients.Chunk(CoefficientsPerDetector))
        {
            double[] shifts = ShiftsAlong(linear: parabola[0], square: parabola[1]);
            bool matters = shifts.Max(Math.Abs) >= negligibleShift;
            shiftsByDetector.Add(matters ? shifts : new double[Width]);
        }

        return new Smile(runs, detectorOfBand, [.. shiftsByDetector]);
    }

    private double[] ShiftsAlong(double linear, double square)
    {
        double[] shifts = new double[Width];
        for (int column = 0; column < Width; column++)
        {
            double x = ((2.0 * column) + 1 - Width) / Width;
            double shift = (linear + (square * x)) * x;
            shifts[column] = Math.Clamp(shift, -LargestShift, LargestShift);
        }

        return shifts;
    }

    private static double SumOfProducts(Matrix<double> a, Matrix<double> b) => a.PointwiseMultiply(b).RowSums().Sum();
}
