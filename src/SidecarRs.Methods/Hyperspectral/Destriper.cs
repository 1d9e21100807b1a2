using System.Numerics.Tensors;

namespace SidecarRs.Methods.Hyperspectral;

/// <summary>
/// Removes stripes with a gain and an offset for each band and column. The method is our own. Throughout it, a stripe
/// is given as the error that it makes at its column's mean value, and <see cref="StripeResponse"/> says what the error
/// is at other values.
/// </summary>
internal sealed class Destriper
{
    private const int Refinements = 2;

    // There is one for each band.
    private readonly ColumnCorrections[] corrections;

    /// <param name="stripes">There is one value for each band and column.</param>
    private Destriper(double[][] stripes, StripeResponse response)
    {
        corrections = [.. stripes.Select((ofBand, band) => response.Corrections(band, ofBand))];
        StripeSizes = Array.ConvertAll(stripes, RootMeanSquare);
    }

    /// <summary>Per band, the root mean square of what is removed.</summary>
    public double[] StripeSizes { get; }

    /// <summary>Corrects columns that are too bright or too dark in all bands together.</summary>
    public static Destriper OfWholeColumns(ColumnSample sample, Job job)
    {
        var plan = job.Plan();
        var findingStripes = plan.Add(3);
        var measuringResponse = plan.Add(7);

        double[][] stripes = WholeColumnStripes.Estimate(sample, findingStripes.Begin());
        var response = new StripeResponse(sample, stripes, measuringResponse.Begin());
        return new Destriper(stripes, response);
    }

    /// <summary>Corrects stripes that differ from band to band.</summary>
    public static Destriper OfSingleBands(ColumnSample sample, Job job)
    {
        var plan = job.Plan();
        var fittingFirstModel = plan.Add(25);
        var measuringResponse = plan.Add(20);
        var measuringAgain = plan.Add(10);
        var fittingSecondModel = plan.Add(15);
        var refining = plan.Add(30);

        var firstModel = ColumnModel.Fit(sample, fittingFirstModel.Begin());
        double[][] firstStripes = firstModel.EstimateStripes();
        var response = new StripeResponse(sample, firstStripes, measuringResponse.Begin());

        // Gains also distort the covariance within columns, so it is measured again without them.
        var destriped = ColumnStatistics.Of(Without(firstStripes, response, sample), measuringAgain.Begin());
        var statistics = firstModel.Statistics with { WithinCovariance = destriped.WithinCovariance };
        var secondModel = new ColumnModel(statistics, fittingSecondModel.Begin());

        double[][] stripes = Refine(secondModel, response, sample, refining.Begin());
        return new Destriper(stripes, response);
    }

    /// <summary>Corrects the rows in place.</summary>
    public void Correct(ColumnSample rows)
    {
        for (int band = 0; band < corrections.Length; band++)
        {
            var (gains, offsets) = corrections[band];
            float[] values = rows.Bands[band];
            for (int rowStart = 0; rowStart < values.Length; rowStart += rows.Width)
            {
                var row = values.AsSpan(rowStart, rows.Width);
                TensorPrimitives.MultiplyAdd(row, gains, offsets, row);
            }
        }
    }

    private static double[][] Refine(ColumnModel model, StripeResponse response, ColumnSample sample, Job job)
    {
        double[][] stripes = model.EstimateStripes();
        var fit = new NeighbourFit(model.Components(), response);
        for (int round = 0; round < Refinements; round++)
        {
            var destriped = Without(stripes, response, sample);
            stripes = fit.Refine(destriped, stripes, job.Step(round, Refinements));
        }

        return stripes;
    }

    /// <summary>A copy of the sample with these stripes removed.</summary>
    private static ColumnSample Without(double[][] stripes, StripeResponse response, ColumnSample sample)
    {
        var copy = sample.Copy();
        new Destriper(stripes, response).Correct(copy);
        return copy;
    }

    private static double RootMeanSquare(double[] values) => Math.Sqrt(values.Average(value => value * value));
}
