using SidecarRs.Geo.Gdal;
using SidecarRs.Geo.Samples;
using SidecarRs.Geo.Tables;
using SidecarRs.Methods.Accuracy;
using SidecarRs.Methods.Regression;
using SidecarRs.Methods.Splits;
using SidecarRs.Tools.Framework.Reporting;

namespace SidecarRs.Tools.Quantities;

/// <summary>How well a regressor does on samples that it has not seen.</summary>
/// <param name="TestSamples">The samples that the held-out rows refer to.</param>
/// <param name="HalfWidths">These are half the widths of the intervals, each calibrated without its own sample. They are null if there are none.</param>
internal sealed record FitAssessment(
    LabelledSamples<float> TestSamples,
    HeldOutValues HeldOut,
    float[]? HalfWidths,
    string Method,
    Independence Independence
)
{
    public FitFigures Figures { get; } = new(HeldOut.Observed, HeldOut.Predicted, HeldOut.Groups);

    public FitFigures OfPlainMean { get; } = new(HeldOut.Observed, HeldOut.PlainMeans, HeldOut.Groups);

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
            MeanIntervalWidth = 2 * HalfWidths?.Average(),
            Baseline = new PlainMeanFit(OfPlainMean.R2?.Value, OfPlainMean.Rmse.Value, OfPlainMean.Mae.Value),
            Samples = HeldOut.Count,
            Groups = Figures.GroupCount,
            Method = Method,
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
            float? halfWidth = HalfWidths?[index];
            object?[] figures =
            [
                observed,
                predicted,
                predicted - observed,
                predicted - halfWidth,
                predicted + halfWidth,
            ];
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

    private GroupedShare? Coverage()
    {
        if (HalfWidths is null)
        {
            return null;
        }

        bool IsCovered(int index) => Math.Abs(HeldOut.Predicted[index] - HeldOut.Observed[index]) <= HalfWidths[index];

        var byGroup = Enumerable.Range(0, HeldOut.Count).GroupBy(index => HeldOut.Groups[index]);
        return GroupedShare.Of(byGroup.Select(group => new Tally(group.Count(IsCovered), group.Count())));
    }
}
