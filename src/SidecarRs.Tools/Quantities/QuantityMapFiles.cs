using System.Runtime.CompilerServices;
using SidecarRs.Geo.Tiles;
using SidecarRs.Geo.ValueRasters;
using SidecarRs.Methods.Regression;
using SidecarRs.Tools.Mapping;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Quantities;

/// <summary>Writes the map of a quantity, and the two ends of its prediction interval.</summary>
internal sealed class QuantityMapFiles : IMapWriter<float, ValueMapResult>
{
    // A warning is given if more of the map than this lies beyond the measurements.
    private const double NotableShare = 0.05;

    private readonly MeasuredQuantity quantity;
    private readonly PredictionInterval? interval;
    private readonly long allPixels;
    private readonly Job job;
    private readonly ValueRasterWriter map;
    private readonly ValueRasterWriter? lower;
    private readonly ValueRasterWriter? upper;
    private long count;
    private long extrapolated;
    private double sum;
    private float lowest = float.MaxValue;
    private float highest = float.MinValue;

    public QuantityMapFiles(
        Model<float> model,
        Destination output,
        ValueCertaintyOptions certainty,
        Tiling tiling,
        Job job
    )
    {
        this.job = job;
        quantity = model.Quantity!;
        interval = model.Interval;
        allPixels = (long)tiling.Grid.Width * tiling.Grid.Height;
        map = Open(output, quantity.Name);
        try
        {
            lower = certainty.Lower is null
                ? null
                : Open(certainty.Lower, $"{quantity.Name}, lower end of the 90% interval");
            upper = certainty.Upper is null
                ? null
                : Open(certainty.Upper, $"{quantity.Name}, upper end of the 90% interval");
        }
        catch
        {
            // Windows cannot delete the unfinished files while they are open.
            Dispose();
            throw;
        }

        // All three rasters get the same ramp, so that their colours can be compared.
        ValueRasterWriter Open(Destination destination, string band) =>
            new(destination with { Seen = output.Seen }, tiling, [band]) { Stretch = _ => quantity.Ramp };
    }

    public void Write(Predictions<float> tile)
    {
        map.Write(tile.Window, [tile.Targets]);
        lower?.Write(tile.Window, [EndOfInterval(tile.Targets, side: -1)]);
        upper?.Write(tile.Window, [EndOfInterval(tile.Targets, side: 1)]);
        AddToTotals(tile.Targets);
    }

    public ValueMapResult Complete(long? inapplicablePixels)
    {
        map.Complete();
        lower?.Complete();
        upper?.Complete();
        if (extrapolated > NotableShare * count)
        {
            job.Warn(
                $"{extrapolated / (double)count:0%} of the map lies beyond the measurements, which run from {quantity.Lowest:G4} to {quantity.Highest:G4}; "
                    + $"it runs from {lowest:G4} to {highest:G4}. Mask the ground that the plots do not stand for."
            );
        }

        double? IfAny(double figure) => count > 0 ? figure : null;
        return new ValueMapResult(
            IfAny(lowest),
            IfAny(sum / count),
            IfAny(highest),
            allPixels - count,
            extrapolated,
            inapplicablePixels
        );
    }

    public void Dispose()
    {
        upper?.Dispose();
        lower?.Dispose();
        map.Dispose();
    }

    private float[] EndOfInterval(float[] values, int side) =>
        Array.ConvertAll(values, value => value + (side * interval!.HalfWidthAt(value)));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddToTotals(float[] values)
    {
        float rounding = 1e-5f * Math.Max(Math.Abs(quantity.Lowest), Math.Abs(quantity.Highest));
        double sumOfTile = 0;
        foreach (float value in values)
        {
            if (!float.IsNaN(value))
            {
                count++;
                sumOfTile += value;
                lowest = Math.Min(lowest, value);
                highest = Math.Max(highest, value);
                extrapolated += value < quantity.Lowest - rounding || value > quantity.Highest + rounding ? 1 : 0;
            }
        }

        sum += sumOfTile;
    }
}
