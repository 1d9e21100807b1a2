using System.Runtime.CompilerServices;
using SidecarRs.Geo.Grids;
using SidecarRs.Geo.Projections;
using SidecarRs.Geo.Tiles;
using SidecarRs.Geo.ValueRasters;
using SidecarRs.Tools.Mapping;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Quantities;

/// <summary>Writes the map of a quantity, and the two ends of its prediction interval.</summary>
internal sealed class QuantityMapFiles : IMapWriter<float, ValueMapResult>
{
    // A warning is given if more of the map than this lies beyond the measurements.
    private const double NotableShare = 0.05;

    private readonly MeasuredQuantity quantity;
    private readonly PixelAreas? areas;
    private readonly long allPixels;
    private readonly Job job;
    private readonly ValueRasterWriter map;
    private readonly ValueRasterWriter? lower;
    private readonly ValueRasterWriter? upper;
    private long count;
    private long extrapolated;
    private long negative;

    // Where pixels differ in area, each counts by its hectares in these two. Otherwise it counts as 1.
    private double sum;
    private double sumOfWeights;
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
        areas = PixelAreas.IfKnown(tiling.Grid, output.AsSource(), job);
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
        lower?.Write(tile.Window, [tile.IntervalEnds[0]]);
        upper?.Write(tile.Window, [tile.IntervalEnds[1]]);
        AddToTotals(tile.Window, tile.Targets);
    }

    public ValueMapResult Complete(double? unlikeShare)
    {
        map.Complete();
        lower?.Complete();
        upper?.Complete();
        if (extrapolated > NotableShare * count)
        {
            job.Warn(
                $"{extrapolated / (double)count:0%} of the map lies beyond the measurements, which run from {quantity.Lowest:G4} to {quantity.Highest:G4}; "
                    + $"it runs from {lowest:G4} to {highest:G4}. Mask the ground that the plots do not stand for, or train with 'minimum' and 'maximum'."
            );
        }
        else if (negative > 0 && quantity.Lowest >= 0)
        {
            job.Warn(
                $"No measurement is negative, but {Phrase.Count(negative, "pixel")} of the map are. If the quantity cannot be, train with a 'minimum' of 0, or with 'log'."
            );
        }

        double? IfAny(double figure) => count > 0 ? figure : null;
        return new ValueMapResult(
            IfAny(lowest),
            IfAny(sum / sumOfWeights),
            IfAny(highest),
            allPixels - count,
            extrapolated,
            unlikeShare is double share ? (long)Math.Round(share * count) : null,
            Hectares: areas is null ? null : sumOfWeights * (areas.OfEveryPixel ?? 1)
        )
        {
            UnlikeShare = unlikeShare,
        };
    }

    public void Dispose()
    {
        upper?.Dispose();
        lower?.Dispose();
        map.Dispose();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddToTotals(Window window, float[] values)
    {
        float rounding = 1e-5f * Math.Max(Math.Abs(quantity.Lowest), Math.Abs(quantity.Highest));
        double sumOfTile = 0;
        var unequalAreas = areas is { OfEveryPixel: null } ? areas : null;
        for (int pixel = 0; pixel < values.Length; pixel++)
        {
            float value = values[pixel];
            if (!float.IsNaN(value))
            {
                count++;
                double weight = unequalAreas?.At(window.PixelAt(pixel)) ?? 1;
                sumOfTile += weight * value;
                sumOfWeights += weight;
                negative += value < -rounding ? 1 : 0;
                lowest = Math.Min(lowest, value);
                highest = Math.Max(highest, value);
                extrapolated += value < quantity.Lowest - rounding || value > quantity.Highest + rounding ? 1 : 0;
            }
        }

        sum += sumOfTile;
    }
}
