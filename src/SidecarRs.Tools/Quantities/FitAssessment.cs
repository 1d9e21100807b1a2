using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Samples;
using SidecarRs.Geo.Tables;
using SidecarRs.Methods.Accuracy;
using SidecarRs.Methods.Numerics;
using SidecarRs.Methods.Regression;
using SidecarRs.Methods.Splits;
using SidecarRs.Tools.Framework.Reporting;

namespace SidecarRs.Tools.Quantities;

/// <summary>How well a regressor does on samples that it has not seen.</summary>
/// <param name="TestSamples">The samples that the held-out rows refer to.</param>
internal sealed record FitAssessment(
    LabelledSamples<float> TestSamples,
    HeldOutValues HeldOut,
    string Method,
    Independence Independence
)
{
    /// <summary>The ends of the samples' intervals, each calibrated without its own sample. They are null if there are none.</summary>
    public (float[] Lower, float[] Upper)? Ends { get; init; }

    public FitFigures Figures { get; } = FiguresOf(HeldOut, HeldOut.Predicted, TestSamples);

    public FitFigures OfPlainMean { get; } = FiguresOf(HeldOut, HeldOut.PlainMeans, TestSamples);

    /// <summary>Gives the mean error of the samples that lie on a grid, or null if none does.</summary>
    public FitEstimate? BiasOn(Grid grid)
    {
        var places = TestSamples.Grid!.PixelsOn(grid, TestSamples.Places.Gather(HeldOut.Rows), TestSamples.Source);
        var inside = HeldOut.Where(index => grid.Bounds.Contains(places[index].Column, places[index].Row));
        return inside.Count == 0 ? null : FiguresOf(inside, inside.Predicted, TestSamples).SkewedBias;
    }

    public FitResult ToResult()
    {
        var coverage = Coverage();
        var (r2, rmse, mae, bias) = (Figures.R2, Figures.Rmse, Figures.Mae, Figures.Bias);
        return new FitResult(r2?.Value, rmse.Value, mae.Value, bias.Value, coverage?.Value)
        {
            Ci95 = rmse.Ci95?.ToArray(),
            R2Ci95 = r2?.Ci95?.ToArray(),
            MaeCi95 = mae.Ci95?.ToArray(),
            BiasCi95 = bias.Ci95?.ToArray(),
            CoverageCi95 = coverage?.Interval()?.ToArray(),
            MeanIntervalWidth = Ends is var (lower, upper) ? upper.Average() - lower.Average() : null,
            Baseline = new PlainMeanFit(OfPlainMean.R2?.Value, OfPlainMean.Rmse.Value, OfPlainMean.Mae.Value),
            Samples = HeldOut.Count,
            Groups = Figures.GroupCount,
            Method = TestSamples.Weights is null ? Method : $"{Method}, with each point weighted by its area",
            Independent = Independence.Holds,
        };
    }

    public void Announce(Job job)
    {
        var fit = ToResult();
        job.Log(fit.Headline);
        if (Figures.RatioTo(OfPlainMean) is not { High: < 1 } && fit.Rmse > 0)
        {
            job.Warn(
                $"The model is not clearly better than the plain mean: their RMSEs are {Format.Quantity(fit.Rmse)} and {Format.Quantity(fit.Baseline.Rmse)}. "
                    + "Its map may show only noise; check the plots' places and date, and add plots or features."
            );
        }

        if (fit.CoverageCi95 is [_, < PredictionInterval.Level])
        {
            job.Warn(
                $"The 90% intervals hold only {fit.Coverage:0%} of the held-out measurements, so they are too narrow for such ground; add plots like those to the training."
            );
        }
    }

    public void WritePredictions(Destination destination)
    {
        string[] header = ["feature_id", "observed", "predicted", "error", "lower", "upper", "fold", "group", "x", "y"];

        NewFeature FeatureOf(int index)
        {
            int row = HeldOut.Rows[index];
            var (observed, predicted) = (HeldOut.Observed[index], HeldOut.Predicted[index]);
            SampleSite? site = TestSamples.Grid is null ? null : TestSamples.Sites[row];
            var place = site is { Place: var (x, y) } ? TestSamples.Grid?.Centre(x, y) : null;

            // A table's rows count from 1.
            long? id = site is null ? TestSamples.Ids[row] + 1 : site.Value.FeatureId;
            object?[] figures = [observed, predicted, predicted - observed, Ends?.Lower[index], Ends?.Upper[index]];
            return new NewFeature(
                place is { } point ? [point] : [],
                [id, .. figures, HeldOut.Folds[index] + 1, HeldOut.Groups[index] + 1, place?.X, place?.Y]
            );
        }

        Table.Write(
            destination,
            header,
            TestSamples.Grid?.Crs,
            [.. Enumerable.Range(0, HeldOut.Count).Select(FeatureOf)]
        );
    }

    /// <summary>Designed points count by the area that they stand for.</summary>
    private static FitFigures FiguresOf(HeldOutValues heldOut, float[] predicted, LabelledSamples<float> samples) =>
        new(heldOut.Observed, predicted, heldOut.Groups, samples.Weights?.OfSample.Gather(heldOut.Rows));

    private GroupedShare? Coverage()
    {
        if (Ends is not var (lower, upper))
        {
            return null;
        }

        bool IsCovered(int index) => lower[index] <= HeldOut.Observed[index] && HeldOut.Observed[index] <= upper[index];

        var byGroup = Enumerable.Range(0, HeldOut.Count).GroupBy(index => HeldOut.Groups[index]);
        return GroupedShare.Of(byGroup.Select(group => new Tally(group.Count(IsCovered), group.Count())));
    }
}
