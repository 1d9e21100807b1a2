using SidecarRs.Geo.ClassMaps;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Images;
using SidecarRs.Geo.Tiles;
using SidecarRs.Geo.ValueRasters;
using SidecarRs.Methods.Regression;
using SidecarRs.Tools.Mapping;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Regressing;

/// <summary>What was mapped. The figures are null for a part that is all nodata.</summary>
/// <param name="ExtrapolatedPixels">Those with a value beyond the lowest or the highest measurement.</param>
internal sealed record ValueMapResult(
    double? Minimum,
    double? Mean,
    double? Maximum,
    long NodataPixels,
    long ExtrapolatedPixels,
    long? InapplicablePixels
);

/// <summary>Applies a regressor to images, tile by tile.</summary>
internal sealed class ValueMapper(ValueModel model, ValueCertaintyOptions outputs)
{
    private const double NotableShare = 0.05;

    public ValueMapResult Run(BoundFeatures features, Destination output, Job job)
    {
        if ((outputs.Lower ?? outputs.Upper) is not null && model.Interval is null)
        {
            throw new InputException(
                outputs.Lower is null ? "upper" : "lower",
                $"an interval needs {PredictionInterval.FewestErrors} or more held-out plots; train with folds and more plots, or leave it out."
            );
        }

        var tiling = features.TilingAlongBlocks(outputPlanes: 4);
        string name = model.Quantity.Name;
        using var map = Open(output, name, tiling, features);
        using var lower = Open(outputs.Lower, $"{name}, lower end of the 90% interval", tiling, features);
        using var upper = Open(outputs.Upper, $"{name}, upper end of the 90% interval", tiling, features);
        using var applicability = ApplicabilityMap.Open(outputs.Applicability, tiling);

        var totals = Totals.None;
        features.ForEachTile(
            tiling,
            job,
            (values, window) => Compute(values, window, job),
            (window, tile) =>
            {
                map!.Write(window, [tile.Values]);
                lower?.Write(window, [tile.Lower]);
                upper?.Write(window, [tile.Upper]);
                applicability?.Write(window, tile.Applicability);
                totals = totals.Plus(tile.Totals);
            }
        );

        map!.Complete();
        lower?.Complete();
        upper?.Complete();
        applicability?.Complete();
        Warn(totals, job);
        return Summarise(totals, tiling.Grid, applicability);
    }

    private static ValueMapResult Summarise(Totals totals, Grid grid, ClassMapWriter? applicability)
    {
        double? IfAny(double figure) => totals.Count > 0 ? figure : null;

        return new ValueMapResult(
            IfAny(totals.Lowest),
            IfAny(totals.Sum / totals.Count),
            IfAny(totals.Highest),
            ((long)grid.Width * grid.Height) - totals.Count,
            totals.Beyond,
            applicability?.Pixels[ApplicabilityMap.Inapplicable]
        );
    }

    private void Warn(Totals totals, Job job)
    {
        totals.Range.WarnIfMostAreUnfamiliar(job);
        if (totals.Beyond > NotableShare * totals.Count)
        {
            job.Warn(
                $"{totals.Beyond / (double)totals.Count:0%} of the map lies beyond the measurements, which run from {model.Quantity.Lowest:G4} to {model.Quantity.Highest:G4}; "
                    + $"it runs from {totals.Lowest:G4} to {totals.Highest:G4}. Mask the ground that the plots do not stand for."
            );
        }
    }

    /// <summary>All three rasters get the same ramp, so that their colours can be compared.</summary>
    private ValueRasterWriter? Open(Destination? destination, string band, Tiling tiling, BoundFeatures features) =>
        destination is null
            ? null
            : new ValueRasterWriter(destination with { Seen = features.Seen }, tiling, [band])
            {
                Stretch = _ => model.Quantity.Ramp,
            };

    private ValueTile Compute(float[][] features, Window window, Job job)
    {
        float[] values = model.Regressor.Predict(features, job.Cancellation, window.Pixels);
        float[] End(Destination? wanted, int side) =>
            wanted is null
                ? []
                : Array.ConvertAll(values, value => value + (side * model.Interval!.HalfWidthAt(value)));

        int[] applicability = outputs.Applicability is null ? [] : ApplicabilityMap.Mark(model, features, job);
        var totals = Totals.Of(values, model.Quantity) with { Range = RangeCheck.Of(features, model) };
        return new ValueTile(values, End(outputs.Lower, -1), End(outputs.Upper, 1), applicability, totals);
    }

    private sealed record ValueTile(float[] Values, float[] Lower, float[] Upper, int[] Applicability, Totals Totals);

    private sealed record Totals(long Count, double Sum, float Lowest, float Highest, long Beyond, RangeCheck Range)
    {
        public static Totals None { get; } = new(0, 0, float.MaxValue, float.MinValue, 0, default);

        public static Totals Of(float[] values, MeasuredQuantity measured)
        {
            float rounding = 1e-5f * Math.Max(Math.Abs(measured.Lowest), Math.Abs(measured.Highest));
            var (count, sum, lowest, highest, beyond, _) = None;
            foreach (float value in values)
            {
                if (!float.IsNaN(value))
                {
                    count++;
                    sum += value;
                    lowest = Math.Min(lowest, value);
                    highest = Math.Max(highest, value);
                    beyond += value < measured.Lowest - rounding || value > measured.Highest + rounding ? 1 : 0;
                }
            }

            return new Totals(count, sum, lowest, highest, beyond, default);
        }

        public Totals Plus(Totals other) =>
            new(
                Count + other.Count,
                Sum + other.Sum,
                Math.Min(Lowest, other.Lowest),
                Math.Max(Highest, other.Highest),
                Beyond + other.Beyond,
                Range.Plus(other.Range)
            );
    }
}
